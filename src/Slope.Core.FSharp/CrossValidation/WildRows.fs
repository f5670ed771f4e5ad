/// Finds a row that spoils the scores by itself, such as one with 999 for a missing value.
module internal Slope.Core.CrossValidation.WildRows

open Slope.Core

/// A penalty whose held-out deviance is mostly that of a few rows.
[<NoComparison; NoEquality>]
type Suspect =
    {
        /// The worst of those rows, its fold, and that fold's fit.
        Row: int
        Fold: int
        Fit: Fit
        /// The deviance with those rows, and without them.
        Deviance: float
        Tamed: float
    }

/// A row is wild if it has this share of the deviance of all milder rows together. At most this many are.
[<Literal>]
let private Dominance = 0.5

[<Literal>]
let private MostRows = 3

/// A deviance within this factor of the least is among the best.
[<Literal>]
let private Contending = 1.1

/// A value is far out if it lies beyond the other rows' range by this many times the width of that range.
[<Literal>]
let private Far = 1.5

/// Among fewer rows than this, one is often far from the others by chance.
[<Literal>]
let private LeastRows = 15

let suspect (plan: Plan) (trials: Trial[]) : Suspect option =
    // The largest deviances in falling order, and the sum of all others.
    let largest = Array.zeroCreate<float> MostRows
    let mutable rest = 0.0
    let mutable worst = struct (0, 0)

    for fold in 0 .. trials.Length - 1 do
        for place in 0 .. trials[fold].Deviances.Length - 1 do
            let mutable carried = trials[fold].Deviances[place]

            if carried > largest[0] then
                worst <- struct (fold, place)

            for rank in 0 .. MostRows - 1 do
                if carried > largest[rank] then
                    let displaced = largest[rank]
                    largest[rank] <- carried
                    carried <- displaced

            rest <- rest + carried

    let milder = Array.scanBack (+) (Array.tail largest) rest
    let struct (fold, place) = worst

    Array.zip largest milder
    |> Array.tryFindBack (fun (deviance, others) -> deviance > Dominance * others)
    |> Option.map (fun (_, others) ->
        {
            Row = plan.Test[fold].Rows[place]
            Fold = fold
            Fit = trials[fold].Fit
            Deviance = largest[0] + milder[0]
            Tamed = others
        })

/// The cell that makes a suspect's row wild, if one is far out: a feature that the fit uses, the offset or the response.
let private culprit (plan: Plan) (suspect: Suspect) : Caution option =
    let data = plan.Whole.Data
    let store = plan.Training[suspect.Fold].Design.Store
    let others = Data.usedRows plan.Training[suspect.Fold].Design.Weights

    let isFarOut (value: int -> float) : bool =
        let values = Array.map value others
        let low, high = Array.min values, Array.max values

        high > low
        && max (value suspect.Row - high) (low - value suspect.Row) > Far * (high - low)

    let pull (term: Term) : float =
        abs (term.Coefficient * (store[suspect.Row, term.Feature] - term.Mean))

    let strongest =
        suspect.Fit.Terms
        |> Array.sortByDescending pull
        |> Array.tryHead
        |> Option.map _.Feature

    let kind = suspect.Fit.Family.Kind

    match strongest with
    | _ when others.Length < LeastRows -> None
    | Some column when isFarOut (fun row -> store[row, column]) -> Some(Caution.WildFeature(suspect.Row, column))
    | _ when data.RowOffsets |> Option.exists (Array.get >> isFarOut) -> Some(Caution.WildOffset suspect.Row)
    | _ when (kind.IsNumbers || kind.IsAmounts) && isFarOut (Array.get data.Y) -> Some(Caution.WildResponse suspect.Row)
    | _ -> None

/// The wild cell behind the most promising suspect. A suspect counts if it is among the best as it stands, or if it
/// would be but its rows make it worse than the null model.
let find (plan: Plan) (nullDeviance: float) (leastDeviance: float) (suspects: Suspect seq) : Caution option =
    let bar = Contending * leastDeviance

    suspects
    |> Seq.filter (fun suspect ->
        suspect.Deviance <= bar
        || (suspect.Tamed <= bar && suspect.Deviance > Contending * nullDeviance))
    |> Seq.sortBy _.Tamed
    |> Seq.tryPick (culprit plan)
