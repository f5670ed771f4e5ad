namespace Slope.Core

open System
open Slope.Core.Inputs
open Slope.Core.Losses
open Slope.Core.Fitting

/// A fitted model, with its certificate.
[<StructuredFormatDisplay("{Printed}")>]
type Fit =
    {
        /// The distribution of the response.
        Family: Family
        /// The penalty.
        Penalty: Penalty
        /// The number of columns, p.
        Features: int
        /// How many things the penalty ranks: groups, or else the penalized coefficients of columns that vary.
        Ranked: int
        /// One intercept, or one for each class or response. A Cox model has 0, unless its relative risks
        /// would then be beyond e^±100; they are then relative to the mean row.
        Intercepts: float[]
        /// The nonzero coefficients, by feature and then by output.
        Terms: Term[]
        /// Half of the mean deviance, RSS/2n for least squares, plus the penalty. A Cox model has its negative log
        /// partial likelihood over n in place of the deviance. A relaxed fit has that of the fit it came from.
        Objective: float
        /// The duality gap over all columns, relative to the objective.
        RelativeGap: float
        /// Whether the gap is within the tolerance, and is also small against the loss alone.
        Converged: bool
        /// The iterations that it took.
        Iterations: int
        /// The share of the deviance that the penalized features explain: R² for least squares.
        Explained: float
    }

    /// A table of the largest terms. `ranking` has the terms' indices, from the largest down.
    member internal this.Largest(ranking: int[], nameOf: Func<Term, string>) : string seq =
        ranking
        |> Array.map (Array.get this.Terms)
        |> Summary.firstRows [| "feature"; "coefficient"; "standardized" |] (fun term ->
            [|
                nameOf.Invoke term
                Summary.number term.Coefficient
                Summary.number term.Standardized
            |])

    member internal this.Printed: string =
        let selected = this.Terms |> Seq.distinctBy _.Feature |> Seq.length
        $"{this.Family.Distribution.Title} regression; {this.Penalty}; {selected} of {this.Features} features explain {Summary.percent this.Explained}; {Summary.certificate this.Converged this.RelativeGap}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Reads and applies fitted models.
[<RequireQualifiedAccess>]
module Fit =
    /// All p coefficients of an output, in the data's own units. The output is a class or a response, and 0 if there is one.
    let coefficients (output: int) (fit: Fit) : float[] =
        let values = Array.zeroCreate fit.Features

        for term in fit.Terms do
            if term.Output = output then
                values[term.Feature] <- term.Coefficient

        values

    /// The solver's variables, for a fit of one output whose intercept is not among them.
    let internal variables (scaling: Scaling.Standardization) (fit: Fit) : float[] =
        let values = coefficients 0 fit
        scaling.Views |> Array.map (fun view -> values[view.Column] / view.Scale)

    /// The features that have a nonzero coefficient.
    let selected (fit: Fit) : int[] =
        fit.Terms |> Array.map _.Feature |> Array.distinct

    /// The indices of the terms in each of `sharedGroups`.
    let internal sharedIndices (fit: Fit) : int[][] =
        Clusters.ofValues (ReadOnlySpan(fit.Terms |> Array.map _.Standardized))
        |> Array.filter (fun cluster -> cluster.Members.Length > 1)
        |> Array.map (fun cluster -> Array.sort cluster.Members)

    /// The sets of two or more terms whose standardized magnitudes are exactly equal, from the largest down.
    let sharedGroups (fit: Fit) : Term[][] =
        sharedIndices fit |> Array.map (Array.map (Array.get fit.Terms))

    /// The linear predictors, one output after another. `columnOf` finds a feature in the matrix.
    let internal linear (store: IColumns) (columnOf: int -> int) (offsets: float[] option) (fit: Fit) : float[] =
        let values = Array.zeroCreate<float>(store.Rows * fit.Intercepts.Length)

        for output in 0 .. fit.Intercepts.Length - 1 do
            let terms =
                if fit.Intercepts.Length = 1 then
                    fit.Terms
                else
                    fit.Terms |> Array.filter (fun term -> term.Output = output)

            let views =
                terms
                |> Array.map (fun term -> View.create (columnOf term.Feature) 0.0 term.Coefficient)

            let part = Span(values, output * store.Rows, store.Rows)
            part.Fill fit.Intercepts[output]

            store.Add(
                views,
                ReadOnlySpan(Array.init views.Length id),
                ReadOnlySpan(Array.create views.Length 1.0),
                part
            )

        offsets |> Option.fold (Array.map2 (+)) values

    /// The matrix's columns, with each missing value of a selected feature replaced by its mean in the fitted rows.
    let internal filled (features: Matrix) (columnOf: int -> int) (fit: Fit) : IColumns =
        let fills =
            fit.Terms
            |> Array.filter (fun term -> not (features.Store.IsFinite(columnOf term.Feature)))
            |> Array.map (fun term -> columnOf term.Feature, term.Mean)

        if fills.Length = 0 then
            features.Store
        else
            features.Store.Fill fills

    /// The linear predictors, with missing values replaced in that way.
    let internal linearFilled (features: Matrix) (columnOf: int -> int) (offsets: float[] option) (fit: Fit) : float[] =
        linear (filled features columnOf fit) columnOf offsets fit

    let internal checkRows (offsets: float[] option) (features: Matrix) (fit: Fit) : Result<unit, SlopeError> =
        result {
            do!
                require
                    (features.Columns = fit.Features)
                    "features"
                    $"The model has {fit.Features} features, but the rows have {features.Columns}."

            let! _ =
                offsets
                |> Option.map (Data.perRow "offsets" features.Rows)
                |> Option.defaultValue (Ok [||])

            return!
                require
                    (offsets.IsNone || fit.Intercepts.Length = 1)
                    "offsets"
                    "A model of several classes or responses takes no offsets."
        }

    /// For each row, its mean, its relative risk, the probability of class 1, the probability of each class of a
    /// multinomial model, or the mean of each response. NaN marks a missing feature, which takes its mean in the fitted rows.
    let predictEach (offsets: float[] option) (features: Matrix) (fit: Fit) : Result<float[][], SlopeError> =
        checkRows offsets features fit
        |> Result.bind (fun () ->
            let model = LinearModel(fit.Family.Distribution, fit.Intercepts, fit.Terms, [||])

            model.Means(
                model.Linear(features.Store, Func<int, int> id, offsets),
                Func<_, _>(fun row -> $"row {row} (counted from 0)")
            ))

    /// For each row, its mean, its relative risk or the probability of class 1, with no offset.
    let predict (features: Matrix) (fit: Fit) : Result<float[], SlopeError> =
        require
            (fit.Intercepts.Length = 1)
            "fit"
            "The model has a prediction for each of its classes or responses: use predictEach."
        |> Result.bind (fun () -> predictEach None features fit)
        |> Result.map (Array.map Array.exactlyOne)
