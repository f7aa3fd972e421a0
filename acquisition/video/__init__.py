"""Frames in, motions out. OpenCV's own messages are turned off, since every failure is raised."""

import os

os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
os.environ.setdefault("OPENCV_LOG_LEVEL", "SILENT")
