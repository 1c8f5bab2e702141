import numpy as np
import pytest
from scipy import stats

from inspections.engineering.reliability import NoFitError, fit_weibull, mtbf_range

ENDED, RUNNING = [6.5, 9.0, 11.2, 14.0, 17.5, 21.0], [3.0, 8.0, 12.0, 19.0, 25.0, 25.0, 30.0]


def test_the_fit_agrees_with_scipys_censored_one():
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(uncensored=ENDED, right=RUNNING), floc=0)
    fit = fit_weibull(ENDED, RUNNING)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert (fit.b10, fit.median) == pytest.approx(stats.weibull_min.ppf([0.1, 0.5], shape, scale=scale), rel=1e-4)


def test_the_ranges_agree_with_a_numerical_hessian():
    def likelihood(point):
        law = stats.weibull_min(np.exp(point[0]), scale=np.exp(point[1]))
        return law.logpdf(ENDED).sum() + law.logsf(RUNNING).sum()

    fit, steps = fit_weibull(ENDED, RUNNING), 1e-3 * np.eye(2)
    best = np.log([fit.shape, fit.scale])
    hessian = [
        [sum(i * j * likelihood(best + i * a + j * b) for i in (1, -1) for j in (1, -1)) / 4e-6 for b in steps]
        for a in steps
    ]
    spread = stats.norm.ppf(0.95) * np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))
    assert (fit.shape_range[0], fit.scale_range[0]) == pytest.approx(np.exp(best - spread), rel=1e-4)
    assert (fit.shape_range[1], fit.scale_range[1]) == pytest.approx(np.exp(best + spread), rel=1e-4)


@pytest.mark.parametrize(
    ("ended", "words"), [(ENDED[:4], "at least 5"), ([40.0] * 5, "too much alike"), ([0.0, *ENDED], "longer than zero")]
)
def test_lives_that_cannot_support_a_fit_are_refused(ended, words):
    with pytest.raises(NoFitError, match=words):
        fit_weibull(ended, RUNNING)


def test_the_limits_of_an_mtbf_are_those_of_the_chi_square_tables():
    assert mtbf_range(100, 4) == pytest.approx((200 / 18.307, 200 / 2.733), rel=1e-3)
