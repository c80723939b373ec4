import percepbook as pb
from percepbook.evaluation.metrics import rred_family


def test_the_family_is_the_public_functions(camera, noisy):
    family = rred_family(camera, noisy)
    assert family["RRED, subband 10"] == pb.rred(camera, noisy, subband=10)
    assert family["RRED, pool 8"] == pb.rred(camera, noisy, pool=8)
    assert family["RRED*"] == pb.rred_star(camera, noisy)
    one = pb.rred(camera, noisy, subband=22, pool=None, noise_variance=1)
    assert family["RRED, one number, noise 1"] == one
