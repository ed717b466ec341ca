//! The numbers of stored things.

id_type!(
    /// A constant in this project's library.
    ConstantId
);
id_type!(
    /// A batch.
    BatchId
);
id_type!(
    /// A unit.
    UnitId
);
id_type!(
    /// A reported result.
    ResultId
);
id_type!(
    /// A volunteer's machine.
    HostId
);
id_type!(
    /// A volunteer, who has one host or more.
    VolunteerId
);
id_type!(
    /// A team of volunteers.
    TeamId
);
