namespace Slope.Core.Simulation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Intervals

/// What one fit says of one coefficient, in the data's units. A constant column says nothing: its estimate is 0,
/// its interval is the whole line, and its p-value is 1. A level of a category has its contrast with the reference
/// level, whose own estimate and standard error are 0.
[<Struct>]
type FeatureEstimate =
    {
        /// The debiased coefficient, which is about normal around the true one.
        Estimate: float
        /// Its standard error.
        StandardError: float
        /// The lower end of its confidence interval.
        Lower: float
        /// The upper end of its confidence interval.
        Upper: float
        /// The two-sided p-value of a true coefficient of 0, with no correction for the number of features.
        PValue: float
    }

/// Estimates from one least-squares fit. All of them assume independent columns.
[<StructuredFormatDisplay("{Printed}")>]
type Inference =
    {
        /// An estimate for each feature.
        Features: FeatureEstimate[]
        /// τ, the effective noise in the response's units: √n times the standard error on a standardized column.
        Tau: float
        /// The expected false selections if every coefficient were zero, over the selections: an upper estimate of the FDP.
        EstimatedFdp: float
        /// The fit's degrees of freedom: its distinct nonzero magnitudes, and its kept columns.
        DegreesOfFreedom: int
        /// How far the columns are from independent.
        Correlation: ColumnCorrelation
    }

    /// The features of the least p-values, and whether the columns suit the method.
    member internal this.Describe(nameOf: Func<int, string>) : string =
        let row (column: int, feature: FeatureEstimate) : string[] =
            [|
                nameOf.Invoke column
                yield! Seq.map Summary.number [ feature.Estimate; feature.Lower; feature.Upper ]
                Summary.rough feature.PValue
            |]

        Summary.lines
            [
                $"tau {Summary.number this.Tau}, {this.DegreesOfFreedom} degrees of freedom, estimated FDP {Summary.rough this.EstimatedFdp}"
                yield!
                    Array.indexed this.Features
                    |> Array.sortBy (fun (_, feature) -> Double.IsNaN feature.PValue, feature.PValue)
                    |> Summary.firstRows [| "feature"; "estimate"; "lower"; "upper"; "p-value" |] row
                string this.Correlation
            ]

    member internal this.Printed: string =
        this.Describe(Func<int, string>(fun column -> $"column {column}"))

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Debiases a fit. With row weights w, a column x of variance v and the residual r, the estimate is
/// b + Σ wxr/(v·V), with the standard error √(Σ w²r²/v)/V. V is Σ w(1 − leverage), or n − df for equal weights.
[<RequireQualifiedAccess>]
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Inference =
    /// The objective on the given data may differ from the fit's by this share, and the next of the response's
    /// mean square, before they count as other data.
    [<Literal>]
    let private ObjectiveTolerance = 1e-6

    [<Literal>]
    let private Rounding = 1e-12

    let private requireAnswer (holds: bool) (reason: string) : Result<unit, SlopeError> =
        if holds then Ok() else Error(NoAnswer reason)

    /// Whether models of this form have estimates, which is known before any fit.
    let internal checkForm (settings: FitSettings) (level: float) : Result<unit, SlopeError> =
        result {
            do!
                require
                    (level > 0.0 && level < 1.0)
                    "level"
                    $"The confidence level must lie strictly between 0 and 1, but it is {show level}."

            do!
                require
                    (settings.Family = Family.Gaussian)
                    "family"
                    "Inference is for least squares only: the theory behind it does not cover other families."

            do! require settings.Groups.IsNone "groups" "Inference is for a penalty on single features, not on groups."

            return!
                require
                    (not settings.Relax)
                    "relax"
                    "Inference removes the bias of a penalized fit, so the fit must not be relaxed."
        }

    /// The coefficient of each slot, as the penalty sees it.
    let private standardized (design: DesignMatrix) (fit: Fit) : float[] =
        let coefficients =
            Fit.coefficients
                0
                { fit with
                    Terms =
                        fit.Terms
                        |> Array.map (fun term ->
                            { term with
                                Coefficient = term.Standardized
                            })
                }

        design.Views |> Array.map (fun view -> coefficients[view.Column])

    /// The residual, and 0 in a row of no weight.
    let private residual (problem: RowProblem) (values: float[]) : float[] =
        let design = problem.Design

        let response =
            problem.Data.RowOffsets |> Option.fold (Array.map2 (-)) problem.Data.Y

        let left =
            response
            |> Array.map (fun value -> value - problem.Problem.DataFit.ResponseCentres[0])

        let slots =
            Array.init values.Length id |> Array.filter (fun slot -> values[slot] <> 0.0)

        design.Store.Add(
            design.Views,
            ReadOnlySpan slots,
            ReadOnlySpan(slots |> Array.map (fun slot -> -values[slot])),
            Span left
        )

        Array.map2 (fun weight value -> if weight > 0.0 then value else 0.0) design.Weights left

    /// What makes a weighted variance unbiased: n/(n − 1) for centred columns and equal weights.
    let private centringFactor (problem: RowProblem) : float =
        let weights = problem.Design.Weights

        if problem.Problem.Settings.Intercept then
            1.0
            / max Rounding (1.0 - Kernels.dot (ReadOnlySpan weights) (ReadOnlySpan weights))
        else
            1.0

    /// The standard deviation of each slot's column, about 0 if there is no intercept.
    let private deviations (problem: RowProblem) : float[] =
        let design = problem.Design
        let used = (Data.usedRows design.Weights).Length
        let factor = centringFactor problem

        design.Views
        |> Array.map (fun view ->
            if problem.Problem.Settings.Standardize then
                sqrt factor
                * Double.Hypot(1.0, (design.Means[view.Column] - view.Centre) * view.Scale)
            else
                let struct (_, square) =
                    design.Store.Moments(view.Column, view.Centre, design.Weights, used)

                sqrt (factor * square))

    let private interval (level: float) (estimate: float) (error: float) : FeatureEstimate =
        let margin = error * StandardNormal.tailQuantile (0.5 * (1.0 - level))

        {
            Estimate = estimate
            StandardError = error
            Lower = estimate - margin
            Upper = estimate + margin
            PValue =
                if error > 0.0 then
                    2.0 * StandardNormal.tail (abs estimate / error)
                else
                    1.0
        }

    let private debias
        (problem: RowProblem)
        (level: float)
        (values: float[])
        (weighted: float[])
        (spreads: float[])
        (remaining: float)
        : FeatureEstimate[] =
        let design = problem.Design
        let noise = sqrt (Kernels.dot (ReadOnlySpan weighted) (ReadOnlySpan weighted))
        let scores = Array.zeroCreate<float> values.Length
        design.Store.Dots(design.Views, ReadOnlySpan(Array.init values.Length id), ReadOnlySpan weighted, Span scores)

        let nothing =
            {
                Estimate = 0.0
                StandardError = infinity
                Lower = -infinity
                Upper = infinity
                PValue = 1.0
            }

        let features = Array.create design.Store.Count nothing

        for slot, view in Array.indexed design.Views do
            let step = 1.0 / (spreads[slot] * remaining)

            features[view.Column] <-
                interval
                    level
                    (view.Scale * (values[slot] + step * scores[slot] / spreads[slot]))
                    (view.Scale * step * noise)

        features

    /// The contrasts of all categorical columns. A cluster's degree of freedom is a column's own if it has all members.
    let private contrasts
        (problem: RowProblem)
        (fit: Fit)
        (clusters: Cluster[])
        (weighted: float[])
        : Contrasts.Contrast[] =
        let design = problem.Design
        let coefficients = Fit.coefficients 0 fit
        let intercept = if problem.Problem.Settings.Intercept then 1 else 0

        let spenders =
            [|
                for cluster in clusters -> cluster.Members
                for slot in design.PenalizedSlots .. design.Views.Length - 1 -> [| slot |]
            |]

        problem.Data.Categories
        |> Array.collect (fun indicators ->
            let isOwn (slot: int) : bool =
                Array.contains design.Views[slot].Column indicators

            let own = (spenders |> Array.filter (Array.forall isOwn)).Length
            Contrasts.ofCategory design coefficients weighted (own + intercept) (spenders.Length - own) indicators)

    /// A zero coefficient is selected when its score, of deviation √v·‖wr‖, passes the level of the last one selected.
    let private falseShare
        (regularizer: Regularizer)
        (strength: float)
        (selected: int)
        (scoreDeviations: float[])
        : float =
        if selected = 0 then
            0.0
        else
            let threshold = strength * Weights.at regularizer.Weights (selected - 1)
            let sides = if regularizer.NonNegative then 1.0 else 2.0

            let expected =
                scoreDeviations
                |> Array.sumBy (fun deviation -> sides * StandardNormal.tail (threshold / deviation))

            min 1.0 (expected / float selected)

    let private checkResidual
        (problem: RowProblem)
        (fit: Fit)
        (penalty: float)
        (left: float[])
        : Result<unit, SlopeError> =
        let loss =
            0.5
            * Array.fold2 (fun sum weight value -> sum + weight * value * value) 0.0 problem.Design.Weights left

        let noise =
            Rounding
            * Array.fold2
                (fun sum weight value -> sum + weight * value * value)
                0.0
                problem.Design.Weights
                (residual problem [||])

        result {
            do!
                require
                    (abs (loss + penalty - fit.Objective)
                     <= ObjectiveTolerance * fit.Objective + noise)
                    "data"
                    "Inference needs the very rows and settings that the model was fitted with, and these give another objective."

            return!
                requireAnswer
                    (problem.Problem.NullLoss > 0.0 && loss > Rounding * noise)
                    "Inference needs a residual to judge the noise by, but the response is fitted exactly."
        }

    let private estimate
        (control: Control)
        (level: float)
        (problem: RowProblem)
        (regularizer: Regularizer)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        let design = problem.Design
        let values = standardized design fit
        let left = residual problem values
        let rows = (Data.usedRows design.Weights).Length

        let clusters =
            if fit.Penalty.Lambda = 0.0 then
                Array.init design.PenalizedSlots (Clusters.single 1.0)
            else
                Clusters.ofValues (ReadOnlySpan(values, 0, design.PenalizedSlots))

        let freedom = clusters.Length + values.Length - design.PenalizedSlots
        let spent = freedom + (if problem.Problem.Settings.Intercept then 1 else 0)

        result {
            do! checkResidual problem fit (fit.Penalty.Lambda * regularizer.Value values) left

            do!
                requireAnswer
                    (spent < rows)
                    $"Inference needs rows to spare, but the fit spends {spent} degrees of freedom on {rows} rows. Raise the strength."

            let weighted = Array.map2 (*) design.Weights left
            let noise = sqrt (Kernels.dot (ReadOnlySpan weighted) (ReadOnlySpan weighted))
            let remaining = Array.sum (Leverage.remainingWeights design.Weights (float spent))
            let spreads = deviations problem
            let selected = clusters |> Array.sumBy _.Members.Length
            let features = debias problem level values weighted spreads remaining

            contrasts problem fit clusters weighted
            |> Array.iter (fun one -> features[one.Column] <- interval level one.Estimate one.StandardError)

            return
                {
                    Features = features
                    Tau = sqrt (float rows / centringFactor problem) * noise / remaining
                    EstimatedFdp =
                        Array.take design.PenalizedSlots spreads
                        |> Array.map ((*) noise)
                        |> falseShare regularizer fit.Penalty.Lambda selected
                    DegreesOfFreedom = freedom
                    Correlation =
                        ColumnCorrelation.ofDesign
                            control.Cancellation
                            problem.Problem.Settings.Intercept
                            problem.Data.Categories
                            design
                }
        }

    /// Estimates from a fit, given the settings and the data that made it, with intervals at a level such as 0.95.
    /// Each row counts as one independent observation, whatever its weight.
    let ofFit
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        result {
            do! checkForm settings level
            do! checkForm { settings with Family = fit.Family } level
            do! Penalty.requireNoRidge "Inference" fit.Penalty
            let! settings, data = FitChecks.withoutFactors "Inference" settings data

            do!
                require
                    (fit.Features = data.X.Columns)
                    "data"
                    $"The model has {fit.Features} features, but the data have {data.X.Columns}."
            // So many copies rule out the Gram matrix, which nothing here needs.
            let! problem = RowProblem.create settings Int32.MaxValue control data

            let! regularizer =
                Problem.regularizer
                    problem.Problem
                    (if fit.Penalty.Lambda = 0.0 then
                         Shape.Lasso
                     else
                         fit.Penalty.Shape)

            return! estimate control level problem regularizer fit
        }
