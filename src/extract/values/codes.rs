//! Check digits, and the normal forms of contact details.

/// The normal form of what a rule with this `label` has `written`, unless that cannot be such a thing.
pub(super) fn checked(label: &str, written: &str) -> Option<String> {
    match label {
        "CARD" => has_card_check_digit(written).then(|| written.to_owned()),
        "IBAN" => has_iban_check_digits(written).then(|| written.to_uppercase()),
        "IP" => written
            .parse::<std::net::IpAddr>()
            .ok()
            .map(|address| address.to_string()),
        "EMAIL" => Some(written.to_lowercase()),
        _ => Some(written.to_owned()),
    }
}

/// Luhn's test: with every second digit from the right doubled, the sum of all the digits ends in 0.
fn has_card_check_digit(number: &str) -> bool {
    let digits = number.chars().rev().filter_map(|c| c.to_digit(10));
    let weighted = digits
        .zip([1, 2].into_iter().cycle())
        .map(|(digit, weight)| digit * weight);
    weighted
        .map(|product| product / 10 + product % 10)
        .sum::<u32>()
        % 10
        == 0
}

/// ISO 13616: with its first four characters last, and letters as the numbers from 10, it leaves 1 when divided by 97.
fn has_iban_check_digits(iban: &str) -> bool {
    let values = iban
        .chars()
        .skip(4)
        .chain(iban.chars().take(4))
        .filter_map(|c| c.to_digit(36));
    values.fold(0, |rest, value| {
        (rest * if value < 10 { 10 } else { 100 } + value) % 97
    }) == 1
}
