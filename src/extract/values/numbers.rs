//! Adding up the parts of a number: `n=2 times=1000 n=5 times=100` is 2500.

/// Amounts are whole numbers of this fraction of one, so that `1.1 million` is exact.
const ONE: i128 = 1_000_000_000_000;
const DECIMALS: usize = 12;

/// The amount in digits that these `fields` make, unless it is too large or too fine.
///
/// `n` adds a number. `times` multiplies all that came since the last larger multiplier, `over` divides the last number, and
/// `minus` gives the sign.
pub(super) fn amount<'f>(fields: impl Iterator<Item = (&'f str, &'f str)>) -> Option<String> {
    // Each part so far, with the largest multiplier that it has.
    let mut parts: Vec<(i128, i128)> = Vec::new();
    let mut sign = "";
    for (name, value) in fields {
        match name {
            "n" => parts.push((fixed(value)?, 1)),
            "over" => parts.last_mut()?.0 = parts.last()?.0.checked_div(value.parse().ok()?)?,
            "times" => {
                let factor: i128 = value.parse().ok()?;
                let smaller = parts.drain(
                    parts
                        .iter()
                        .rposition(|part| part.1 > factor)
                        .map_or(0, |larger| larger + 1)..,
                );
                let sum = smaller.map(|part| part.0).try_fold(0, i128::checked_add)?;
                parts.push((sum.checked_mul(factor)?, factor));
            }
            "minus" => sign = "-",
            _ => {}
        }
    }
    let total = parts
        .iter()
        .map(|part| part.0)
        .try_fold(0, i128::checked_add)
        .filter(|_| !parts.is_empty())?;
    let digits = format!("{sign}{}.{:0DECIMALS$}", total / ONE, total % ONE);
    Some(
        digits
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned(),
    )
}

fn fixed(digits: &str) -> Option<i128> {
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    format!("{whole}{decimals:0<DECIMALS$}")
        .parse()
        .ok()
        .filter(|&fixed| decimals.len() <= DECIMALS && fixed >= 0)
}
