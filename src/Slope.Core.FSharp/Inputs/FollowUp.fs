namespace Slope.Core.Inputs

open Slope.Core

/// How some rows were followed: each is at risk after its entry, up to and at its time, among the rows of its stratum.
[<NoComparison; NoEquality>]
type internal FollowUp =
    {
        Entries: float[]
        Times: float[]
        Events: bool[]
        Strata: int[]
    }

module internal FollowUp =
    /// Rows of one stratum that are at risk from the start.
    let create (times: float[]) (events: bool[]) : FollowUp =
        {
            Entries = Array.create times.Length -infinity
            Times = times
            Events = events
            Strata = Array.zeroCreate times.Length
        }

    let ofData (data: Data) : FollowUp =
        let plain = create data.Y (Data.eventsOf data)

        { plain with
            Entries = defaultArg data.Entries plain.Entries
            Strata = defaultArg data.Strata plain.Strata
        }

    let pick (rows: int[]) (all: FollowUp) : FollowUp =
        {
            Entries = Array.map (Array.get all.Entries) rows
            Times = Array.map (Array.get all.Times) rows
            Events = Array.map (Array.get all.Events) rows
            Strata = Array.map (Array.get all.Strata) rows
        }

    /// The rows of each stratum that have any weight.
    let byStratum (weights: float[]) (followUp: FollowUp) : int[][] =
        Data.usedRows weights
        |> Array.groupBy (Array.get followUp.Strata)
        |> Array.map snd
