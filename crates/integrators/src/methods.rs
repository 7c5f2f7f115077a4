//! The built-in methods, as data.

use crate::Tableau;

fn table(a: &[&[f64]], b: &[f64]) -> Tableau {
    Tableau::new(a.iter().map(|row| row.to_vec()).collect(), b.to_vec()).expect("built-in tables are tested")
}

impl Tableau {
    /// Forward Euler, order 1.
    pub fn euler() -> Self {
        table(&[], &[1.0])
    }

    /// Heun's method, order 2.
    pub fn heun() -> Self {
        table(&[&[1.0]], &[0.5, 0.5])
    }

    /// The explicit midpoint rule, order 2.
    pub fn midpoint() -> Self {
        table(&[&[0.5]], &[0.0, 1.0])
    }

    /// Kutta's method, order 3.
    pub fn rk3() -> Self {
        table(&[&[0.5], &[-1.0, 2.0]], &[1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0])
    }

    /// The classical method, order 4. Of these, it covers the most stiffness for each evaluation.
    pub fn rk4() -> Self {
        table(&[&[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]], &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0])
    }

    /// The pair of Dormand and Prince, order 5. Its seventh stage is the next step's first.
    pub fn dormand_prince() -> Self {
        let mut pair = table(
            &[
                &[1.0 / 5.0],
                &[3.0 / 40.0, 9.0 / 40.0],
                &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
                &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
                &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
            ],
            &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
        );
        pair.embedded_error = Some(vec![
            71.0 / 57600.0,
            0.0,
            -71.0 / 16695.0,
            71.0 / 1920.0,
            -17253.0 / 339200.0,
            22.0 / 525.0,
            -1.0 / 40.0,
        ]);
        pair
    }

    /// Butcher's method of seven stages, order 6: the paper's choice for the adjoint.
    pub fn rk6() -> Self {
        table(
            &[
                &[1.0 / 3.0],
                &[0.0, 2.0 / 3.0],
                &[1.0 / 12.0, 1.0 / 3.0, -1.0 / 12.0],
                &[-1.0 / 16.0, 9.0 / 8.0, -3.0 / 16.0, -3.0 / 8.0],
                &[0.0, 9.0 / 8.0, -3.0 / 8.0, -3.0 / 4.0, 1.0 / 2.0],
                &[9.0 / 44.0, -9.0 / 11.0, 63.0 / 44.0, 18.0 / 11.0, 0.0, -16.0 / 11.0],
            ],
            &[11.0 / 120.0, 0.0, 27.0 / 40.0, 27.0 / 40.0, -4.0 / 15.0, -4.0 / 15.0, 11.0 / 120.0],
        )
    }
}

#[cfg(test)]
mod tests {
    use stokeslet_geometry::flat::minus;

    use super::*;

    #[test]
    fn the_embedded_method_has_order_four() {
        let pair = Tableau::dormand_prince();
        let a = [pair.a.clone(), vec![pair.weights().to_vec()]].concat();
        let b = minus(&[pair.weights(), &[0.0]].concat(), pair.embedded_error.as_ref().unwrap());
        assert_eq!(Tableau::new(a, b).unwrap().order, 4);
    }
}
