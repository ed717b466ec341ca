//! The numbers of stored things.

id_types! {
    /// A constant in this project's library.
    ConstantId;
    /// A batch.
    BatchId;
    /// A unit.
    UnitId;
    /// A reported result.
    ResultId;
    /// A volunteer's machine.
    HostId;
    /// A volunteer, who has one host or more.
    VolunteerId;
    /// A team of volunteers.
    TeamId;
}
