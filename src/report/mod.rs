//! What a run did, for programs and for people.
