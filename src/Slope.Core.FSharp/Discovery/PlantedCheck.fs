namespace Slope.Core.Discovery

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Simulation

/// What selection reached on signals that were planted in the user's own columns.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type PlantedCheck internal (found: Discoveries, signals: int, size: float, fdr: Measured, power: Measured) =
    /// The signals in each run.
    member _.Signals: int = signals

    /// The size of each signal, in standard errors of a lone column's coefficient.
    member _.Size: float = size

    /// The share of each run's discoveries that hold no signal.
    member _.Fdr: Measured = fdr

    /// The share of each run's signals that lie in a discovery.
    member _.Power: Measured = power

    /// Whether the false discovery rate is more than two standard errors above the one that was asked for.
    member _.IsAboveTarget: bool = fdr.IsClearlyAbove found.Q

    member internal _.Discoveries: Discoveries = found

    member internal _.Printed: string =
        $"""FDR {fdr.Briefly} and power {power.Briefly}, in {Summary.counted fdr.Values.Length "run"} of {Summary.counted signals "planted signal"}"""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Checks selection on the user's own columns.
[<RequireQualifiedAccess>]
module PlantedCheck =
    /// A lone signal of this many standard errors is nearly always found, so any loss of power is due to the columns.
    [<Literal>]
    let private Size = 6.0

    /// The chains of each run are this short, since the runs are averaged.
    [<Literal>]
    let private Iterations = 128

    /// With fewer signals, each run's share of false discoveries is too coarse to average.
    [<Literal>]
    let private LeastSignals = 10

    /// As many as were discovered, unless the rows or the clusters are too few to tell so many apart.
    let private signalCount (found: Discoveries) : int =
        let setup = found.Setup
        let most = min (setup.Rows / 25) (setup.Clusters.Length / 4)
        max 1 (min most (max LeastSignals found.Found.Length))

    let internal checkRuns (runs: int) (data: Data) : Result<unit, SlopeError> =
        require (runs >= 2) "runs" $"A check needs at least 2 runs for a standard error, but there are {runs}."
        |> Result.bind (fun () -> Data.requireRows "A check on planted signals" data)

    /// Plants signals of random signs in random columns, selects again, and scores the discoveries, in each of some runs.
    let run (control: Control) (runs: int) (seed: int) (found: Discoveries) : Result<PlantedCheck, SlopeError> =
        let setup = found.Setup
        let signals = signalCount found

        let respond =
            lazy (PlantedResponses.draw setup found.Evidence.Models.Value found.Data)

        let covariances = MixedModel.covariances control setup.Design

        // The FDP and the power of one run.
        let score (planted: Set<int>) (evidence: Evidence) : float * float =
            let hits =
                evidence.Verdicts
                |> Array.filter evidence.IsDiscovery
                |> Array.map (_.Slots >> Array.filter planted.Contains >> Array.length)

            float (hits |> Array.filter ((=) 0)).Length / float (max 1 hits.Length),
            float (Array.sum hits) / float signals

        let once (index: int) : Result<float * float, SlopeError> =
            let random = SeededRandom.stream seed index

            let slots =
                Array.init setup.Design.PenalizedSlots id
                |> Array.randomSampleWith random signals

            let sizes = slots |> Array.map (fun _ -> Size * float (2 * random.Next 2 - 1))

            respond.Value random slots sizes
            |> Evidence.gather (Workers.part control) setup covariances (Iterations, Iterations) found.Q
            |> Result.map (fst >> score (Set.ofArray slots))

        result {
            do! checkRuns runs found.Data
            let! scores = Workers.init control runs once |> allOk
            let fdp, power = Array.unzip scores
            return PlantedCheck(found, signals, Size, { Values = fdp }, { Values = power })
        }
