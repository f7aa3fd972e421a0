"""Frames in, motions out. OpenCV's own messages are turned off, since every failure is raised."""

import os

import cv2

os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
if "OPENCV_LOG_LEVEL" not in os.environ:
    (getattr(cv2.utils, "logging", None) or cv2).setLogLevel(0)
