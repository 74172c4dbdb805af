import kobench.testing
import kobench_example


def test_keeps_the_contract():
    kobench.testing.assert_conforms(plugins=[kobench_example])
