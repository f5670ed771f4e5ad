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
        /// The deviance over the null deviance, both measured from the saturated model.
        Unexplained: float
    }

/// Fits penalties of one shape, each from the last solution, and gives the fits in the data's units.
[<Sealed>]
type internal Fitter(problem: Problem, regularizer: Regularizer, cancellation: CancellationToken) =
    let scaling, dataFit = problem.Scaling, problem.DataFit
    let solver = Solver(problem, regularizer, cancellation)
    let distribution = problem.Settings.Family.Distribution

    /// The solver's gap is relative to its own objective. A padded one is this many times too large.
    let inflation =
        if dataFit.Padding > 0.0 then
            problem.NullLoss / (problem.NullLoss - dataFit.Padding)
        else
            1.0

    /// The intercepts and the nonzero coefficients of the original features.
    let inDataUnits (coefficients: float[]) : float[] * Term[] =
        let intercepts = Array.copy dataFit.ResponseCentres
        let terms = ResizeArray<Term>()
        let support = Support()
        support.Gather(ReadOnlySpan coefficients, 1.0)

        for i in 0 .. support.Count - 1 do
            let variable, value = support.Variables[i], support.Values[i]
            let view = scaling.Views[variable / dataFit.Outputs]
            let output = variable % dataFit.Outputs
            let coefficient = value * view.Scale
            intercepts[output] <- intercepts[output] - coefficient * view.Centre

            // The column of ones is no feature: it adds only to the intercept.
            if view.Column < scaling.Features then
                terms.Add
                    {
                        Feature = view.Column
                        Output = output
                        Coefficient = coefficient
                        Standardized =
                            if variable < problem.Penalized then
                                value / problem.PenaltyFactor variable
                            else
                                value
                        Mean = scaling.Means[view.Column]
                    }

        if not problem.Settings.Keep.IsEmpty || scaling.GroupStarts.IsSome then
            terms.Sort(fun one other ->
                if one.Feature = other.Feature then
                    one.Output - other.Output
                else
                    one.Feature - other.Feature)

        distribution.NormalizeIntercepts intercepts, terms.ToArray()

    /// The penalized fit, refitted without its penalty.
    let relax (penalized: Fit) (solution: float[]) : Result<Fit, SlopeError> =
        let magnitudes () : int =
            (penalized.Terms |> Array.distinctBy (fun term -> abs term.Standardized)).Length

        let refit =
            if penalized.Penalty.Ridge > 0.0 && magnitudes () >= problem.MaxRank then
                noAnswer
                    $"The ridge lets in {magnitudes ()} distinct magnitudes, which {dataFit.Observations} rows cannot refit without it. Use a larger strength, or do not relax."
            else
                Relaxation.refit problem regularizer cancellation solution

        refit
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
        let certificate = solver.Solve(penalty, tolerance / inflation)
        let loss = certificate.Loss - certificate.Ridge
        let intercepts, terms = inDataUnits solver.Coefficients

        let fit =
            {
                Family = problem.Settings.Family
                Penalty = penalty
                Features = scaling.Features
                Ranked = Problem.units problem
                Intercepts = intercepts
                Terms = terms
                Objective = certificate.Objective + dataFit.Constant
                RelativeGap = inflation * certificate.RelativeGap
                Converged = solver.Accepts(tolerance / inflation, certificate)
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
                    max 0.0 (loss - dataFit.LeastLoss) / (problem.NullLoss - dataFit.LeastLoss)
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
