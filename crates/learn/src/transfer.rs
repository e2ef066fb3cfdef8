//! What a neuron does with the weighted sum of its inputs.

/// The shape of a transfer function of x, the weighted sum times the slope.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Curve {
    /// 1/(1+e^-x), from 0 to 1.
    #[default]
    Sigmoid,
    /// tanh x, from -1 to 1.
    Tanh,
    /// x itself.
    Linear,
    /// 1 above 0, otherwise 0. It learns by the perceptron rule.
    Step,
    /// x above 0, otherwise 0.
    Relu,
    /// e^-x².
    Gauss,
    /// sin x.
    Sine,
}

/// A neuron's transfer function.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transfer {
    /// Its shape.
    pub curve: Curve,
    /// What the sum is multiplied by first.
    pub slope: f64,
}

impl Default for Transfer {
    fn default() -> Self {
        Self { curve: Curve::Sigmoid, slope: 1.0 }
    }
}

impl Transfer {
    #[inline]
    pub(crate) fn apply(self, sum: f64) -> f64 {
        let x = self.slope * sum;
        match self.curve {
            Curve::Sigmoid => 1.0 / (1.0 + libm::exp(-x)),
            Curve::Tanh => libm::tanh(x),
            Curve::Linear => x,
            Curve::Step => f64::from(x > 0.0),
            Curve::Relu => x.max(0.0),
            Curve::Gauss => libm::exp(-x * x),
            Curve::Sine => libm::sin(x),
        }
    }

    /// The derivative at `sum`, where the function gave `output`.
    #[inline]
    pub(crate) fn derivative(self, sum: f64, output: f64) -> f64 {
        let x = self.slope * sum;
        self.slope
            * match self.curve {
                Curve::Sigmoid => output * (1.0 - output),
                Curve::Tanh => 1.0 - output * output,
                Curve::Linear | Curve::Step => 1.0,
                Curve::Relu => f64::from(x > 0.0),
                Curve::Gauss => -2.0 * x * output,
                Curve::Sine => libm::cos(x),
            }
    }
}
