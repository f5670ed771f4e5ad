namespace Slope.Core

open System
open System.Threading

/// Fits the shape of `form` at falling strengths, and turns each solution into a model in the data's units.
[<Sealed>]
type internal Fitter(problem: Problem, form: Penalty, regularizer: Regularizer, cancellation: CancellationToken) =
    /// Relative risks are against a row of zeros, unless that is so far from the data that they could overflow.
    [<Literal>]
    let FarthestLogRisk = 100.0

    let design = problem.Design
    let solver = Solver(problem, regularizer, cancellation)
    let support = Support()

    let stretch (slot: int) : float =
        if slot < design.PenalizedSlots then
            design.Stretches[slot]
        else
            1.0

    let inDataUnits (coefficients: float[]) : float[] * Term[] =
        let intercepts = Array.create problem.Outputs problem.ResponseCentre
        support.Gather(ReadOnlySpan coefficients, 1.0)
        // The intercepts' variables come last.
        let hasOnes =
            design.Views.Length > 0 && (Array.last design.Views).Column = design.Store.Count

        let firstOne =
            if hasOnes then
                coefficients.Length - problem.Outputs
            else
                coefficients.Length

        let lastTerm = support.Variables.LastIndexOfAnyInRange(-1, firstOne - 1)
        let terms = Array.zeroCreate<Term>(lastTerm + 1)

        for i in 0 .. support.Count - 1 do
            let slot, output =
                support.Variables[i] / problem.Outputs, support.Variables[i] % problem.Outputs

            let view = design.Views[slot]
            let coefficient = support.Values[i] * view.Scale
            intercepts[output] <- intercepts[output] - coefficient * view.Centre

            if i < terms.Length then
                terms[i] <-
                    {
                        Feature = view.Column
                        Output = output
                        Coefficient = coefficient
                        Standardized = support.Values[i] / stretch slot
                        Mean = design.Means[view.Column]
                    }

        // Adding one number to all intercepts changes no probability, so they are made to add up to 0.
        let shift =
            if problem.Outputs > 1 then
                Array.average intercepts
            elif problem.Settings.Family.Kind.IsTimes && abs intercepts[0] < FarthestLogRisk then
                intercepts[0]
            else
                0.0

        let isInOrder = problem.Settings.Keep.IsEmpty && design.GroupStarts.IsNone

        intercepts |> Array.map (fun intercept -> intercept - shift),
        if isInOrder then
            terms
        else
            terms |> Array.sortBy (fun term -> term.Feature, term.Output)

    let explained (loss: float) : float =
        if problem.NullLoss > 0.0 then
            max 0.0 (1.0 - loss / problem.NullLoss)
        else
            0.0

    /// Frees memory for other fitters. Another strength must then build the solver's factor again.
    member _.Release() : unit = solver.Release()

    /// The penalized model at a strength, and the share of the null loss that it leaves and a perfect fit would not.
    member this.Penalized(strength: float, tolerance: float) : Fit * float =
        this.Penalized({ form with Strength = strength }, tolerance)

    /// The same at any strength and ridge.
    member _.Penalized(penalty: Penalty, tolerance: float) : Fit * float =
        let certificate = solver.Solve(penalty, tolerance)
        let loss = certificate.Loss - certificate.Ridge
        let intercepts, terms = inDataUnits solver.Coefficients

        {
            Family = problem.Settings.Family
            Penalty = penalty
            Features = design.Store.Count
            Ranked = Problem.units problem
            Intercepts = intercepts
            Terms = terms
            Objective = certificate.Objective + problem.Constant
            RelativeGap = certificate.RelativeGap
            Converged = solver.Accepts(penalty.Lambda, tolerance, certificate)
            Iterations = certificate.Iterations
            Explained = explained loss
        },
        (if problem.NullLoss > 0.0 then
             max 0.0 (loss - problem.LeastLoss) / (problem.NullLoss - problem.LeastLoss)
         else
             0.0)

    /// The last penalized model, refitted without its penalty. That can fail to exist.
    member _.Relax(last: Fit) : Result<Fit, SlopeError> =
        let magnitudes () : int =
            (last.Terms |> Array.distinctBy (fun term -> abs term.Standardized)).Length

        let rows = (Data.usedRows design.Weights).Length

        (if last.Penalty.Ridge > 0.0 && magnitudes () >= rows * max 1 (problem.Outputs - 1) then
             Error(
                 NoAnswer
                     $"The ridge lets in {magnitudes ()} distinct magnitudes, which {rows} rows cannot refit without it. Use a larger strength, or do not relax."
             )
         else
             Relaxation.refit problem regularizer cancellation solver.Coefficients)
        |> Result.map (fun (coefficients, loss) ->
            let intercepts, terms = inDataUnits coefficients

            { last with
                Intercepts = intercepts
                Terms = terms
                Explained = explained loss
            })

    /// The model at a strength, relaxed if the settings ask for that.
    member this.At(strength: float, tolerance: float) : Result<Fit, SlopeError> =
        let fit, _ = this.Penalized(strength, tolerance)
        if problem.Settings.Relax then this.Relax fit else Ok fit

module internal Fitter =
    /// A fitter of a penalty's shape and ridge.
    let like (problem: Problem) (cancellation: CancellationToken) (form: Penalty) : Result<Fitter, SlopeError> =
        Problem.regularizer problem form.Shape
        |> Result.map (fun regularizer -> Fitter(problem, form, regularizer, cancellation))

    let create (problem: Problem) (cancellation: CancellationToken) (shape: Shape) : Result<Fitter, SlopeError> =
        like problem cancellation (Penalty.unchecked 1.0 shape)

    let fit (problem: Problem) (cancellation: CancellationToken) (penalty: Penalty) : Result<Fit, SlopeError> =
        like problem cancellation penalty
        |> Result.bind _.At(penalty.Lambda, problem.Settings.Tolerance)

    /// Strengths from the smallest with no feature, each `fall` times the last. If no strength selects any, from 1.
    let strengths (problem: Problem) (fall: float) (count: int) (shape: Shape) : Result<float[], SlopeError> =
        Problem.regularizer problem shape
        |> Result.map (fun regularizer ->
            let largest = Problem.largestStrength problem regularizer
            Array.init count (fun step -> (if largest > 0.0 then largest else 1.0) * fall ** float step))
