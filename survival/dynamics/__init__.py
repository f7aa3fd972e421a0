"""The damaged ship in beam seas, in time. It predicts, and is never evidence."""
