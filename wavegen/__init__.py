"""Sea state in, flap signal out; elevation in, sea state out."""

from wavegen.analysis import WaveAnalysis, analyse_waves
from wavegen.dispersion import wavenumber
from wavegen.drive import Drive, make_drive
from wavegen.errors import LimitError, WaveError, WavemakerError
from wavegen.flap import Flap
from wavegen.limits import Limits
from wavegen.spectrum import SeaState, jonswap
from wavegen.train import WaveTrain, make_train
from wavegen.wavemaker import Wavemaker

__all__ = [
    "Drive",
    "Flap",
    "LimitError",
    "Limits",
    "SeaState",
    "WaveAnalysis",
    "WaveError",
    "WaveTrain",
    "Wavemaker",
    "WavemakerError",
    "analyse_waves",
    "jonswap",
    "make_drive",
    "make_train",
    "wavenumber",
]
