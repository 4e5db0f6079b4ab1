pub(crate) mod parallax {
    pub(crate) const FAMILY: crate::graph::definitions::Family =
        crate::graph::definitions::Family { name: "parallax", parameters: &[], build: |_, a| Ok(a[0]) };
}
