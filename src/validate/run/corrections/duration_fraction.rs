//! The engine refuses the duration `PT.5S`. In XSD 1.0 the seconds are "an arbitrary unsigned
//! decimal" (Datatypes 3.2.6.1), and both Xerces and libxml2 accept `.5` there. XSD 1.1 does not.

use crate::model::Model;
use crate::project::XsdVersion;

/// The offset of a decimal point that directly follows a designator.
fn bare_point(value: &str) -> Option<usize> {
    let mut points = value.match_indices('.').map(|(at, _)| at);
    points.find(|&at| value[..at].ends_with(['T', 'H', 'M']))
}

pub fn applies_to(value: &str) -> bool {
    value.contains('S') && bare_point(value).is_some()
}

pub fn respell(model: &Model, value: &str) -> Option<String> {
    if model.set.version != XsdVersion::V1_0 {
        return None;
    }
    let (before, after) = value.split_at(bare_point(value)?);
    Some(format!("{before}0{after}"))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn seconds_need_no_digit_before_the_point() {
        let schema = Schema::of_type("duration");
        schema.only_we_accept("<r>PT.5S</r>");
        schema.only_we_accept("<r>P1DT2M.5S</r>");
        schema.both_refuse("<r>PT.5M</r>");
    }
}
