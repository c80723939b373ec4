"""Perceptual image quality: the companion package of the book.

The names listed here and in ``percepbook.display`` are the public interface. The modules
that define them are there to be read, but may be rearranged.
"""

from percepbook.codec.balanced import balanced_steps
from percepbook.codec.compression import compress, compress_with_steps, decompress
from percepbook.codec.qcsq import Features, Move, Tuning, qcsq_steps
from percepbook.codec.stack_run import stack_run
from percepbook.core.picture import luma
from percepbook.evaluation.agreement import Agreement, agreement, agreement_interval
from percepbook.evaluation.database import Database, Entry
from percepbook.evaluation.evaluate import Evaluation, evaluate
from percepbook.evaluation.evidence import Lead, lead, read_record
from percepbook.evaluation.logistic import LogisticCurve, fit_logistic
from percepbook.evaluation.read_database import read_database
from percepbook.images.distortions import DISTORTIONS, distort, strength_for_mse
from percepbook.images.files import read_image
from percepbook.images.samples import SAMPLES, sample
from percepbook.images.writing import write_image
from percepbook.metrics.dct_ssim import dct_ssim, dct_ssim_map
from percepbook.metrics.jpeg_ssim import jpeg_ssim
from percepbook.metrics.ms_ssim import ms_ssim
from percepbook.metrics.mse import mse
from percepbook.metrics.psnr import psnr
from percepbook.metrics.rred import rred, rred_features, rred_map, rred_star
from percepbook.metrics.rred_signature import rred_from_signature, rred_signature
from percepbook.metrics.scale_mixture import ScaleMixture, fit_scale_mixture
from percepbook.metrics.ssim import SSIMComponents, ssim, ssim_components, ssim_map
from percepbook.metrics.ssim_gradient import ssim_gradient
from percepbook.metrics.uqi import uqi
from percepbook.metrics.wnmse import BandError, wnmse, wnmse_by_band, wnmse_of_subbands
from percepbook.rate.allocation import allocate_bits
from percepbook.rate.block_coder import quantize_image
from percepbook.rate.bounds import energy_limits, ssim_bounds
from percepbook.rate.expectation import Estimate, expected_ssim, simulate_ssim
from percepbook.rate.mean_term import expected_mean_term
from percepbook.rate.prediction import predict_ssim
from percepbook.rate.quantizer import QuantizerError, optimal_support, quantize, quantizer_error
from percepbook.rate.sources import SOURCES
from percepbook.restoration.channel import Covariances, channel_covariances
from percepbook.restoration.denoise_deblur import deblur, denoise
from percepbook.restoration.equalizer import (
    Equalizer,
    bisection_equalizer,
    ssim_equalizer,
    statssim,
    structure_equalizer,
    wiener_equalizer,
)
from percepbook.restoration.noise import estimate_noise
from percepbook.transforms.dct import block_dct, block_idct
from percepbook.transforms.steerable import steerable_pyramid
from percepbook.transforms.wavelets import WAVELETS, Band, Subbands, wavelet_transform

__version__ = "0.1.0"

__all__ = [
    "DISTORTIONS",
    "SAMPLES",
    "SOURCES",
    "WAVELETS",
    "Agreement",
    "Band",
    "BandError",
    "Covariances",
    "Database",
    "Entry",
    "Equalizer",
    "Estimate",
    "Evaluation",
    "Features",
    "Lead",
    "LogisticCurve",
    "Move",
    "QuantizerError",
    "SSIMComponents",
    "ScaleMixture",
    "Subbands",
    "Tuning",
    "agreement",
    "agreement_interval",
    "allocate_bits",
    "balanced_steps",
    "bisection_equalizer",
    "block_dct",
    "block_idct",
    "channel_covariances",
    "compress",
    "compress_with_steps",
    "dct_ssim",
    "dct_ssim_map",
    "deblur",
    "decompress",
    "denoise",
    "distort",
    "energy_limits",
    "estimate_noise",
    "evaluate",
    "expected_mean_term",
    "expected_ssim",
    "fit_logistic",
    "fit_scale_mixture",
    "jpeg_ssim",
    "lead",
    "luma",
    "ms_ssim",
    "mse",
    "optimal_support",
    "predict_ssim",
    "psnr",
    "qcsq_steps",
    "quantize",
    "quantize_image",
    "quantizer_error",
    "read_database",
    "read_image",
    "read_record",
    "rred",
    "rred_features",
    "rred_from_signature",
    "rred_map",
    "rred_signature",
    "rred_star",
    "sample",
    "simulate_ssim",
    "ssim",
    "ssim_bounds",
    "ssim_components",
    "ssim_equalizer",
    "ssim_gradient",
    "ssim_map",
    "stack_run",
    "statssim",
    "steerable_pyramid",
    "strength_for_mse",
    "structure_equalizer",
    "uqi",
    "wavelet_transform",
    "wiener_equalizer",
    "wnmse",
    "wnmse_by_band",
    "wnmse_of_subbands",
    "write_image",
]
