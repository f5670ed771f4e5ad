/// Tuning for summary statistics, which have no rows to hold out. It uses a validation cohort, or else splits of the
/// statistics themselves.
module internal Slope.Core.CrossValidation.StatisticsPlan

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Problems

/// One row of the panel in this many, and at least `LeastRows`, gives the splits their noise.
[<Literal>]
let private RowsPerNoiseRow = 10

[<Literal>]
let private LeastRows = 10

/// Scores a fit by the mean of (y − η)² + variance − 2·cᵀb over some rows, where η is its centred prediction. `views` has
/// the column that each feature's coefficient multiplies, and `covariances` has c.
let private heldOut
    (store: IColumns)
    (views: View[])
    (response: float[])
    (variance: float)
    (covariances: float[])
    (rows: int[])
    : IHeldOut =
    let weights = Array.create rows.Length (1.0 / float rows.Length)

    let residuals (linear: float[]) : float[] =
        rows |> Array.mapi (fun place row -> response[row] - linear[place])

    let losses (linear: float[]) : float[] =
        residuals linear
        |> Array.map (fun residual -> residual * residual + variance - 2.0 * Array.last linear)

    { new IHeldOut with
        member _.Rows = rows
        member _.Weights = weights
        member _.Losses(_, linear) = losses linear
        member _.Score(_, linear) = Vectors.dot weights (losses linear)
        member _.LeastLosses _ = Array.zeroCreate rows.Length

        member _.Residuals linear =
            residuals linear |> Array.map Array.singleton

        // η in each row, and then cᵀb.
        member _.Linear fit =
            let features, coefficients =
                fit.Terms |> Array.map _.Feature, fit.Terms |> Array.map _.Coefficient

            let all = Array.zeroCreate<float> store.Rows
            store.Add(views, ReadOnlySpan features, ReadOnlySpan coefficients, Span all)

            Array.append
                (Array.map (Array.get all) rows)
                [| Vectors.dot coefficients (Array.map (Array.get covariances) features) |]
    }

/// Each feature's standard deviation in a design's rows, or 0 if it has no slot.
let private deviationsOf (design: DesignMatrix) : float[] =
    let deviations = Array.zeroCreate<float> design.Store.Count

    for view, deviation in Array.zip design.Views (DesignMatrix.rootMeanSquares design design.Views) do
        deviations[view.Column] <- deviation

    deviations

/// Splits r into the correlations of K − 1 parts of the study and of the last one, as data thinning does: r + ξ/√(n(K − 1))
/// and r − ξ·√((K − 1)/n) are independent if ξ is normal with the columns' correlations. The panel is split in three, to
/// give ξ, the fit's correlations, and the variance of its score. A fit could exploit the errors of any part that it shared.
let private ofSplits
    (spec: TuningSpec)
    (control: Control)
    (whole: RowProblem)
    (statistics: Marginals)
    : Result<Plan, SlopeError> =
    let data, design = whole.Data, whole.Design

    let shuffled =
        Data.usedRows design.Weights
        |> Array.randomShuffleWith (SeededRandom.stream spec.Seed 0)

    let noiseCount = max LeastRows (shuffled.Length / RowsPerNoiseRow)
    let deviations = deviationsOf design
    let parts, rows = float spec.Folds, float statistics.SampleSize

    let over (deviation: float) (value: float) : float =
        if deviation > 0.0 then value / deviation else 0.0

    let split (isFitted: bool[]) (fold: int) (held: int[]) : Result<RowProblem * IHeldOut, SlopeError> =
        let random, probe =
            SeededRandom.stream spec.Seed (fold + 1), Array.zeroCreate<float> data.X.Rows

        for row in Array.take noiseCount shuffled do
            probe[row] <- float (2 * random.Next 2 - 1) / sqrt (float noiseCount)

        let views =
            Array.init deviations.Length (fun feature ->
                View.create feature design.Means[feature] (over deviations[feature] 1.0))

        let noise = Array.zeroCreate<float> views.Length
        design.Store.Dots(views, ReadOnlySpan(Array.init views.Length id), ReadOnlySpan probe, Span noise)

        let training =
            { statistics with
                Correlations = Vectors.plus (1.0 / sqrt (rows * (parts - 1.0))) noise statistics.Correlations
                SampleSize = int (rows * (parts - 1.0) / parts)
            }

        { Data.part 1 (Array.get isFitted) data with
            Statistics = Some training
        }
        |> RowProblem.create spec.Model 1 (Workers.part control)
        |> Result.map (fun problem ->
            // A coefficient is in the units of the fitted part of the panel.
            let own = deviationsOf problem.Design

            let covariances =
                Vectors.plus -(sqrt ((parts - 1.0) / rows)) noise statistics.Correlations
                |> Vectors.times own

            let scaled =
                views
                |> Array.map (fun view ->
                    { view with
                        Scale = view.Scale * own[view.Column]
                    })

            problem, heldOut design.Store scaled (Array.zeroCreate data.X.Rows) 1.0 covariances held)

    result {
        do! require spec.FoldOf.IsNone "folds" "Summary statistics have no rows to give fold labels to."

        do!
            require
                (spec.Folds >= 2 && shuffled.Length - noiseCount >= LeastRows * spec.Folds)
                "folds"
                $"Splitting summary statistics needs at least 2 folds, and {LeastRows} rows of the panel for each and for their noise, but there are {spec.Folds} folds and {shuffled.Length} rows."

        let folds =
            Array.splitInto spec.Folds shuffled[noiseCount..]
            |> Array.map Array.sort
            |> Folds.ofRows data 0

        let! splits =
            Workers.init control spec.Folds (fun fold ->
                split (folds.FoldOf |> Array.map (fun own -> own >= 0 && own <> fold)) fold folds.Rows[fold])
            |> allOk

        return Array.unzip splits ||> Plan.ofProblems whole Metric.Mse folds
    }

/// Every fold scores the one fit to all statistics, on its own part of the cohort, whose response is scaled to variance 1.
let private ofCohort (spec: TuningSpec) (whole: RowProblem) (cohort: ValidationCohort) : Result<Plan, SlopeError> =
    let data = cohort.Rows

    let design =
        DesignMatrix.create
            { FitSettings.Default with
                Keep = cohort.Covariates
            }
            false
            data

    let left =
        KeptBasis.residual design.Weights (KeptBasis.create design).Vectors (Data.responseLessOffsets data)

    let deviation = sqrt (KeptBasis.meanSquare design.Weights left)

    let view (column: int) (sign: float) : View =
        if column < 0 then
            View.create design.Store.Count 0.0 0.0
        else
            View.create column design.Means[column] sign

    result {
        do! Data.requirePlainResponse "A validation cohort" data
        do! require data.RowWeights.IsNone "validation" "A validation cohort takes no weights."

        do!
            require
                (deviation > 0.0)
                "validation"
                "The validation cohort's response is constant, or its covariates fit it exactly."

        let! folds = Folds.create spec data

        let views, response =
            Array.map2 view cohort.Columns cohort.Signs, left |> Array.map (fun value -> value / deviation)

        let plan =
            folds.Rows
            |> Array.map (heldOut design.Store views response 0.0 (Array.zeroCreate views.Length))
            |> Plan.ofProblems whole Metric.Mse folds (Array.create folds.Rows.Length whole)

        return
            { plan with
                Observations = float data.X.Rows
            }
    }

/// None if the data's own rows can be held out.
let tryCreate (spec: TuningSpec) (control: Control) (data: Data) : Result<Plan, SlopeError> option =
    let from (planOf: RowProblem -> Result<Plan, SlopeError>) : Result<Plan, SlopeError> =
        result {
            do!
                require
                    (spec.Metric |> Option.forall (fun metric -> metric.IsMse || metric.IsDeviance))
                    "metric"
                    "A model of summary statistics is scored by its mean squared error only."

            let! plan = RowProblem.create spec.Model 1 control data |> Result.bind planOf
            return { plan with HoldsOutRows = false }
        }

    match spec.Cohort, data.Statistics with
    | Some cohort, _ -> Some(from (fun whole -> ofCohort spec whole cohort))
    | None, Some statistics -> Some(from (fun whole -> ofSplits spec control whole statistics))
    | None, None -> None
