/// Finds a row that spoils the held-out scores by itself, such as one with 999 for a missing value. It must both
/// dominate the held-out deviance of a promising penalty, and have a value far outside the other rows' range.
///
/// The rates below are from 200 tuned lassos on 50 × 20, and have standard errors of at most 3 points. A 999 in a
/// column that matters is always found. False alarms are 0% for normal columns, and 1% for lognormal ones.
module internal Slope.Core.CrossValidation.Outliers

open Slope.Core

/// The worst of a few rows that dominate one penalty's held-out deviance.
type Outlier =
    {
        Row: int
        Fold: int
        /// The feature that moves this row's prediction most.
        Feature: int option
        /// The held-out deviance with those few rows, and without them.
        Deviance: float
        TrimmedDeviance: float
    }

/// A row dominates if its deviance is over this share of the sum of all smaller ones. At 0, the false alarms are 7%.
[<Literal>]
let private Dominance = 0.5

/// A deviance within this factor of the least is among the best. With no bound the false alarms are 27%. At a factor of
/// 1, 7% of pairs of outliers are missed.
[<Literal>]
let private NearBest = 1.1

/// A value is far out if it lies beyond the training rows' range by this many times the width of that range. At 0, the
/// false alarms are 3%.
[<Literal>]
let private Far = 1.5

/// The range of fewer training rows than this is often narrow by chance. With 12 normal rows in all, the false alarms
/// would be 1%.
[<Literal>]
let private LeastRows = 15

/// The outlier among the held-out rows of one penalty, if there is one.
let ofFolds (plan: Plan) (folds: FoldScore[]) : Outlier option =
    let overall = folds |> Array.collect _.Largest.Values |> LargestDeviances.find
    let largest, fold = overall.Values, overall.Place / overall.Values.Length
    let row = plan.Test[fold].Rows[folds[fold].Largest.Place]

    // For each of the largest, the sum of all smaller deviances.
    let smaller =
        Array.scanBack (+) (Array.tail largest) (overall.Rest + (folds |> Array.sumBy _.Largest.Rest))

    let contribution (term: Term) : float =
        abs (
            term.Coefficient
            * (plan.Training[fold].Design.Store[row, term.Feature] - term.Mean)
        )

    Array.zip largest smaller
    |> Array.tryFindBack (fun (deviance, others) -> deviance > Dominance * others)
    |> Option.map (fun (_, others) ->
        {
            Row = row
            Fold = fold
            Feature =
                match folds[fold].Fit.Terms with
                | [||] -> None
                | terms -> Some (Array.maxBy contribution terms).Feature
            Deviance = largest[0] + smaller[0]
            TrimmedDeviance = others
        })

/// The outlier's cell that is far from the training rows, if any is: its main feature, its offset or its response.
let cause (plan: Plan) (outlier: Outlier) : Caution option =
    let data, design = plan.Whole.Data, plan.Training[outlier.Fold].Design
    let others, kind = Data.usedRows design.Weights, plan.Settings.Family.Kind

    let responses = Array.insertAt 0 data.Y data.MoreResponses

    let isFar (value: int -> float) : bool =
        let values = Array.map value others
        let low, high = Array.min values, Array.max values

        high > low
        && max (value outlier.Row - high) (low - value outlier.Row) > Far * (high - low)

    match outlier.Feature with
    | _ when others.Length < LeastRows -> None
    | Some column when isFar (fun row -> design.Store[row, column]) -> Some(Caution.WildFeature(outlier.Row, column))
    | _ when data.RowOffsets |> Option.exists (Array.get >> isFar) -> Some(Caution.WildOffset outlier.Row)
    | _ when
        (kind.IsNumbers || kind.IsAmounts)
        && Array.exists (Array.get >> isFar) responses
        ->
        Some(Caution.WildResponse outlier.Row)
    | _ -> None

/// The cause of an outlier that may have changed the choice. Its penalty is either among the best with the outlier, or
/// among the best without it and worse than the null model with it.
let find (plan: Plan) (nullDeviance: float) (leastDeviance: float) (outliers: Outlier seq) : Caution option =
    let bound = NearBest * leastDeviance

    outliers
    |> Seq.filter (fun outlier ->
        outlier.Deviance <= bound
        || (outlier.TrimmedDeviance <= bound && outlier.Deviance > NearBest * nullDeviance))
    |> Seq.sortBy _.TrimmedDeviance
    |> Seq.tryPick (cause plan)
