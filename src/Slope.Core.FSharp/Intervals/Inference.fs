namespace Slope.Core.Simulation

open System
open MathNet.Numerics.Statistics
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Posterior
open Slope.Core.Intervals

/// Debiases a fit. With row weights w, a column x of variance v and the residual r, the estimate is
/// b + Σ wxr/(v·V), with the standard error √(Σ w²r²/v)/V. V is Σ w(1 − leverage), or n − df for equal weights.
/// That holds for independent columns. Correlated ones get estimates from a mixed model, which the learned signal sets.
/// Two classes, counts and times get Wald's estimates if the events are enough, and otherwise that mixed model's.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Inference =
    /// If the objective on the given data differs from the fit's by more than this share, they are other data.
    [<Literal>]
    let private ObjectiveTolerance = 1e-6

    /// A loss below this share of the response's mean square is rounding.
    [<Literal>]
    let private Rounding = 1e-12

    /// Whether inference is possible with these settings. A caller can check it before fitting.
    let internal checkForm (settings: FitSettings) (level: float) (data: Data) : Result<unit, SlopeError> =
        result {
            do! requireProperFraction "level" "The confidence level" level

            match settings.Family with
            | Family.Multinomial
            | Family.Gamma
            | Family.Tweedie _ ->
                return!
                    invalid
                        "family"
                        "Inference is for least squares, two classes, counts and survival times, not for amounts or several classes."
            | Family.Gaussian ->
                do! Data.requirePlainResponse "Inference" data

                do!
                    require
                        settings.Groups.IsNone
                        "groups"
                        "Inference is for a penalty on single features, not on groups."

                return!
                    require
                        (not settings.Relax)
                        "relax"
                        "Inference removes the bias of a penalized fit, so the fit must not be relaxed."
            | _ -> return ()
        }

    /// The coefficient of each slot, as the penalty sees it.
    let private standardized (design: DesignMatrix) (fit: Fit) : float[] =
        let coefficients = Array.zeroCreate fit.Features

        for term in fit.Terms do
            coefficients[term.Feature] <- term.Standardized

        design.Views |> Array.map (fun view -> coefficients[view.Column])

    /// Bessel's correction 1/(1 − Σ w²) for centred columns, which is n/(n − 1) at equal weights.
    let private besselFactor (design: DesignMatrix) : float =
        if design.IsCentred then
            1.0 / max Rounding (1.0 - Vectors.dot design.Weights design.Weights)
        else
            1.0

    /// The standard deviation of each slot's feature, about 0 if there is no intercept.
    let private columnDeviations (problem: RowProblem) : float[] =
        let design = problem.Design

        let views =
            design.Views |> Array.filter (fun view -> view.Column < design.Store.Count)

        let uncorrected =
            if problem.Settings.Standardize then
                views
                |> Array.map (fun view -> Double.Hypot(1.0, (design.Means[view.Column] - view.Centre) * view.Scale))
            else
                DesignMatrix.rootMeanSquares design views

        uncorrected |> Array.map ((*) (sqrt (besselFactor design)))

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

    /// What is known of a constant column.
    let private unknown: FeatureEstimate =
        {
            Estimate = 0.0
            StandardError = infinity
            Lower = -infinity
            Upper = infinity
            PValue = 1.0
        }

    /// The contrasts of all categorical columns. `free` holds the slots behind each of the fit's degrees of freedom,
    /// and one of those is a category's own if all of its slots are that category's indicators.
    let private contrasts
        (problem: RowProblem)
        (fit: Fit)
        (free: int[][])
        (weighted: float[])
        : (int * float * float)[] =
        let design = problem.Design
        let coefficients = Fit.coefficients 0 fit
        let intercept = if design.IsCentred then 1 else 0

        problem.Data.Categories
        |> Array.collect (fun indicators ->
            let isOwn (slot: int) : bool =
                Array.contains design.Views[slot].Column indicators

            let own = (free |> Array.filter (Array.forall isOwn)).Length
            Contrasts.ofCategory design coefficients weighted (own + intercept) (free.Length - own) indicators)

    /// The expected false selections over the k selections. The score Σ wxr of a zero coefficient is about normal, with
    /// the deviation √v·‖wr‖, and it is selected if it passes the k-th largest level of the penalty.
    let private estimatedFdp
        (regularizer: Regularizer)
        (lambda: float)
        (selected: int)
        (scoreDeviations: float[])
        : float =
        if selected = 0 then
            0.0
        else
            let threshold = lambda * Weights.at regularizer.Weights (selected - 1)
            let sides = if regularizer.NonNegative then 1.0 else 2.0

            let expected =
                scoreDeviations
                |> Array.sumBy (fun deviation -> sides * StandardNormal.tail (threshold / deviation))

            min 1.0 (expected / float selected)

    /// Checks that the residuals are the fit's own, and that they are more than rounding.
    let private checkResiduals
        (problem: RowProblem)
        (fit: Fit)
        (penalty: float)
        (residuals: float[])
        : Result<unit, SlopeError> =
        let loss = Residuals.loss problem residuals

        let rounding =
            Rounding * 2.0 * Residuals.loss problem (Residuals.ofCoefficients problem [||])

        result {
            do!
                require
                    (abs (loss + penalty - fit.Objective)
                     <= ObjectiveTolerance * fit.Objective + rounding)
                    "data"
                    "Inference needs the very rows and settings that the model was fitted with, and these give another objective."

            return!
                requireAnswer
                    (problem.NullLoss > 0.0 && loss > Rounding * rounding)
                    "Inference needs a residual to judge the noise by, but the response is fitted exactly."
        }

    let private debias
        (control: Control)
        (level: float)
        (problem: RowProblem)
        (regularizer: Regularizer)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        let design = problem.Design
        let coefficients = standardized design fit
        let residuals = Residuals.ofCoefficients problem coefficients
        let rows = (Data.usedRows design.Weights).Length

        // A cluster of equal magnitudes is one degree of freedom, and so is each unpenalized column.
        let clusters =
            if fit.Penalty.Lambda = 0.0 then
                Array.init design.PenalizedSlots Array.singleton
            else
                Clusters.ofValues (ReadOnlySpan(coefficients, 0, design.PenalizedSlots))
                |> Array.map _.Members

        let free =
            Array.append clusters [| for slot in design.PenalizedSlots .. coefficients.Length - 1 -> [| slot |] |]

        let df = free.Length + (if design.IsCentred then 1 else 0)

        result {
            do! checkResiduals problem fit (fit.Penalty.Lambda * regularizer.Value coefficients) residuals

            do!
                requireAnswer
                    (df < rows)
                    $"Inference needs rows to spare, but the fit spends {df} degrees of freedom on {rows} rows. Raise the strength."

            // In the symbols above, these are wr, ‖wr‖, V, and each column's Σ wxr and √v.
            let weighted = Vectors.times design.Weights residuals
            let noise = Vectors.norm weighted
            let residualWeight = Array.sum (Leverage.residualWeights design.Weights (float df))

            let scores =
                DesignMatrix.correlations design (Array.init coefficients.Length id) residuals

            let deviations = columnDeviations problem
            let features = Array.create design.Store.Count unknown

            design.Views
            |> Array.iteri (fun slot view ->
                let step = 1.0 / (deviations[slot] * residualWeight)
                let estimate = coefficients[slot] + step * scores[slot] / deviations[slot]
                features[view.Column] <- interval level (view.Scale * estimate) (view.Scale * step * noise))

            contrasts problem fit free weighted
            |> Array.iter (fun (column, estimate, error) -> features[column] <- interval level estimate error)

            return
                {
                    Features = features
                    Tau = sqrt (float rows / besselFactor design) * noise / residualWeight
                    EstimatedFdp =
                        Array.take design.PenalizedSlots deviations
                        |> Array.map ((*) noise)
                        |> estimatedFdp regularizer fit.Penalty.Lambda (Array.sumBy Array.length clusters)
                    DegreesOfFreedom = free.Length
                    Correlation = ColumnCorrelation.ofDesign control.Cancellation problem.Data.Categories design
                }
        }

    /// Replaces the estimates for independent columns by those for correlated ones.
    let private allowForCorrelation
        (control: Control)
        (level: float)
        (problem: RowProblem)
        (fit: Fit)
        (signal: Lazy<Result<LearnedSignal, SlopeError>>)
        (independent: Inference)
        : Result<Inference, SlopeError> =
        let features = Array.copy independent.Features

        let references =
            problem.Data.Categories
            |> Array.collect (fun levels ->
                match levels |> Array.tryFind (fun column -> features[column].StandardError = 0.0) with
                | Some reference -> levels |> Array.map (fun column -> column, reference)
                | None -> [||])

        CorrelatedEstimates.estimates
            control
            problem.Settings
            problem.Data
            (fit.Penalty.Lambda = 0.0)
            (Map references)
            signal
        |> Result.map (fun estimates ->
            // τ grows as the median standard error does.
            let growth =
                estimates
                |> Array.map (fun (column, _, error) -> error / features[column].StandardError)
                |> Array.filter Double.IsFinite

            for column, estimate, error in estimates do
                features[column] <- interval level estimate error

            { independent with
                Features = features
                Tau = independent.Tau * (if growth.Length = 0 then 1.0 else growth.Median())
            })

    let private problemOf
        (settings: FitSettings)
        (control: Control)
        (data: Data)
        (fit: Fit)
        : Result<RowProblem * Regularizer, SlopeError> =
        result {
            // A job of this many problems has no room for a Gram matrix, which nothing here needs.
            let! problem = RowProblem.create settings Int32.MaxValue control data
            let isPlain = fit.Penalty.Lambda = 0.0 || problem.Problem.Penalized = 0

            let! regularizer =
                Problem.regularizer problem.Problem (if isPlain then Shape.Lasso else fit.Penalty.Shape)

            return problem, regularizer
        }

    let private ofLeastSquares
        (signal: Lazy<Result<LearnedSignal, SlopeError>>)
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        result {
            do! Penalty.requireNoRidge "Inference" fit.Penalty
            let! settings, data = FitChecks.withoutFactors "Inference" settings data
            let! problem, regularizer = problemOf settings control data fit
            let! independent = debias control level problem regularizer fit

            if
                independent.Correlation.IsCorrelated
                || CorrelatedEstimates.hasClosePair control settings data
            then
                return! allowForCorrelation control level problem fit signal independent
            else
                return independent
        }

    /// The estimates of ratios do not depend on the fit. Only the description of its selection does.
    let private ofRatios
        (signal: Lazy<Result<LearnedSignal, SlopeError>>)
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference * string list, SlopeError> =
        result {
            let! problem, regularizer =
                problemOf { settings with Groups = None } control data fit

            let! found =
                RatioEstimates.estimates
                    control
                    settings
                    data
                    (fit.Penalty.Lambda = 0.0 && fit.Penalty.Ridge = 0.0)
                    signal

            let design, features = problem.Design, Array.create fit.Features unknown

            found.OfColumns
            |> Array.iter (fun (column, estimate, error) -> features[column] <- interval level estimate error)

            let residuals = Array.zeroCreate<float> data.X.Rows

            fit.Family.Distribution
                .Likelihood(data, design.Weights, data.Y)
                .MoveTo(Fit.linear design.Store id data.RowOffsets fit, residuals)
            |> ignore

            let noise =
                sqrt (
                    Families.Likelihood.sumOver design.Weights (fun row -> design.Weights[row] * pown residuals[row] 2)
                )

            let deviations, kept = columnDeviations problem, Set.ofList problem.Settings.Keep
            let selected = fit.Terms |> Array.filter (_.Feature >> kept.Contains >> not)

            let errors =
                deviations
                |> Array.mapi (fun slot deviation ->
                    features[design.Views[slot].Column].StandardError * deviation
                    / design.Views[slot].Scale)

            return
                {
                    Features = features
                    Tau =
                        sqrt (float problem.Problem.DataFit.SampleSize)
                        * (Array.filter ((<) 0.0) errors).Median()
                    EstimatedFdp =
                        Array.take design.PenalizedSlots deviations
                        |> Array.map ((*) noise)
                        |> estimatedFdp regularizer fit.Penalty.Lambda selected.Length
                    DegreesOfFreedom =
                        (selected |> Array.distinctBy (_.Standardized >> abs)).Length + fit.Terms.Length
                        - selected.Length
                    Correlation =
                        ColumnCorrelation.ofDesign
                            control.Cancellation
                            data.Categories
                            (DesignMatrix.restrictedTo (Array.init deviations.Length id) design)
                },
                found.Warnings
        }

    /// The estimates, and a sentence for each reason to doubt them. Without a signal, one is learned if they need it.
    let internal withWarnings
        (signal: LearnedSignal option)
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference * string list, SlopeError> =
        let isOwn (learned: LearnedSignal) : bool =
            learned.Sigma.IsSome = fit.Family.IsGaussian
            && learned.Posterior.Probabilities.Length = data.X.Columns

        let learned =
            lazy
                (signal
                 |> Option.map Ok
                 |> Option.defaultWith (fun () -> LearnedSignal.learn settings control 1 data))

        result {
            do! checkForm settings level data
            do! checkForm { settings with Family = fit.Family } level data
            do! require (settings.Family = fit.Family) "settings" "The settings have another family than the fit."

            do!
                require
                    (fit.Features = data.X.Columns)
                    "data"
                    $"The model has {fit.Features} features, but the data have {data.X.Columns}."

            do!
                require
                    (Option.forall isOwn signal)
                    "signal"
                    "The signal was learned from other data: it has other features, or another kind of response."

            if fit.Family.IsGaussian then
                return!
                    ofLeastSquares learned settings control level data fit
                    |> Result.map (fun found -> found, [])
            else
                return! ofRatios learned settings control level data fit
        }

    /// Estimates from a fit, given the settings and the data that made it, with intervals at a level such as 0.95.
    /// In least squares each row is one independent observation, whatever its weight; for ratios, whole weights are copies.
    /// On wide data this may learn the signal, at the seed 1.
    let ofFit
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        withWarnings None settings control level data fit |> Result.map fst

    /// The same, with a signal that was already learned from these data.
    let withSignal
        (signal: LearnedSignal)
        (settings: FitSettings)
        (control: Control)
        (level: float)
        (data: Data)
        (fit: Fit)
        : Result<Inference, SlopeError> =
        withWarnings (Some signal) settings control level data fit |> Result.map fst
