namespace Slope.Core.Fitting

open System
open System.Threading
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Solvers

/// The solution at one penalty.
[<NoComparison; NoEquality>]
type internal Solution =
    {
        Penalized: Fit
        /// The fit that the settings ask for: the same, or its relaxed refit, which may not exist.
        Model: Lazy<Result<Fit, SlopeError>>
        /// (loss − least loss)/(null loss − least loss), where the least loss is a perfect fit's.
        Unexplained: float
    }

/// Fits penalties of one shape, each from the last solution, and gives the fits in the data's units.
[<Sealed>]
type internal Fitter(problem: Problem, regularizer: Regularizer, cancellation: CancellationToken) =
    /// Relative risks are against a row of zeros, unless that is so far from the data that they could overflow.
    [<Literal>]
    let FarthestLogRisk = 100.0

    let design = problem.Design
    let solver = Solver(problem, regularizer, cancellation)

    let stretch (slot: int) : float =
        if slot < design.PenalizedSlots then
            design.Stretches[slot]
        else
            1.0

    let inDataUnits (coefficients: float[]) : float[] * Term[] =
        let intercepts = Array.create problem.Outputs problem.ResponseCentre
        let support = Support()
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

    /// The penalized fit, refitted without its penalty.
    let relax (penalized: Fit) (solution: float[]) : Result<Fit, SlopeError> =
        let magnitudes () : int =
            (penalized.Terms |> Array.distinctBy (fun term -> abs term.Standardized)).Length

        let rows = (Data.usedRows design.Weights).Length

        (if
             penalized.Penalty.Ridge > 0.0
             && magnitudes () >= rows * max 1 (problem.Outputs - 1)
         then
             Error(
                 NoAnswer
                     $"The ridge lets in {magnitudes ()} distinct magnitudes, which {rows} rows cannot refit without it. Use a larger strength, or do not relax."
             )
         else
             Relaxation.refit problem regularizer cancellation solution)
        |> Result.map (fun (coefficients, loss) ->
            let intercepts, terms = inDataUnits coefficients

            { penalized with
                Intercepts = intercepts
                Terms = terms
                Explained = Problem.explained problem loss
            })

    /// Frees the solver's Cholesky factor for other fitters. The next fit must then build it again.
    member _.Release() : unit = solver.Release()

    member _.Solve(penalty: Penalty, tolerance: float) : Solution =
        let certificate = solver.Solve(penalty, tolerance)
        let loss = certificate.Loss - certificate.Ridge
        let intercepts, terms = inDataUnits solver.Coefficients

        let fit =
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
                Explained = Problem.explained problem loss
            }

        {
            Penalized = fit
            Model =
                if problem.Settings.Relax then
                    let solution = Array.copy solver.Coefficients
                    lazy (relax fit solution)
                else
                    lazy (Ok fit)
            Unexplained =
                if problem.NullLoss > 0.0 then
                    max 0.0 (loss - problem.LeastLoss) / (problem.NullLoss - problem.LeastLoss)
                else
                    0.0
        }

module internal Fitter =
    let create (problem: Problem) (cancellation: CancellationToken) (shape: Shape) : Result<Fitter, SlopeError> =
        Problem.regularizer problem shape
        |> Result.map (fun regularizer -> Fitter(problem, regularizer, cancellation))

    /// One penalty's solution, from a cold start and at the problem's own tolerance.
    let solve (problem: Problem) (cancellation: CancellationToken) (penalty: Penalty) : Result<Solution, SlopeError> =
        create problem cancellation penalty.Shape
        |> Result.map _.Solve(penalty, problem.Settings.Tolerance)

    let fit (problem: Problem) (cancellation: CancellationToken) (penalty: Penalty) : Result<Fit, SlopeError> =
        solve problem cancellation penalty |> Result.bind _.Model.Value
