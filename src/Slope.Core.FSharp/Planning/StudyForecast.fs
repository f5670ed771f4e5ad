namespace Slope.Core.Planning

open Slope.Core
open Slope.Core.Posterior

/// What a study of one size would find. Each figure is a median with a 90% range, which covers the doubt about the signal,
/// the error of the forecast, and the luck of that one study.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type StudyForecast
    internal (rows: int, discoveries: CredibleInterval, power: CredibleInterval, explained: CredibleInterval) =
    /// The rows of the whole study.
    member _.Rows: int = rows

    /// The discoveries of selection, true and false.
    member _.Discoveries: CredibleInterval = discoveries

    /// The share of the signals that those hold.
    member _.Power: CredibleInterval = power

    /// The share that a tuned fit explains in as many new rows, of the variance that the kept columns leave.
    member _.Explained: CredibleInterval = explained

    member internal _.Printed: string =
        $"""{Summary.counted rows "row"}: discoveries {discoveries}, power {power}, explained {explained}"""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// What a study should reach.
[<RequireQualifiedAccess>]
type StudyGoal =
    /// This many discoveries.
    | Discoveries of count: int
    /// Discoveries that hold this share of the signals.
    | Power of share: float
    /// A tuned fit that explains this share in new rows.
    | Explained of share: float

/// The rows at which a study reaches a goal, to two digits. None stands for a number that is never enough.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type RowsNeeded internal (estimate: int option, lower: int option, upper: int option, isKnown: bool) =
    /// The rows that give an even chance.
    member _.Estimate: int option = estimate

    /// The rows that give a chance of 5%.
    member _.Lower: int option = lower

    /// The rows that give a chance of 95%.
    member _.Upper: int option = upper

    /// False if the pilot cannot tell, because it shows no signal or the estimate lies beyond the plan's limit. The numbers
    /// are then only guesses. It is always true for a signal that was given.
    member _.IsKnown: bool = isKnown

    member internal _.Printed: string =
        let words = Option.fold (fun _ rows -> Summary.whole (int64 rows)) "never"

        if isKnown then
            $"Rows needed: {words estimate} ({words lower} to {words upper})"
        else
            "The pilot cannot tell how many rows are needed."

    /// A short summary.
    override this.ToString() : string = this.Printed
