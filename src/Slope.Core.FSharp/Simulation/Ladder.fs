namespace Slope.Core.Simulation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Fitting

/// One shape's fits to the same planted signals, at falling strengths.
[<NoComparison>]
type internal Ladder =
    {
        /// In a fit's units.
        Strengths: float[]
        /// For each strength, the outcome of each run.
        Rungs: Recovery[][]
    }

module internal Ladder =
    /// Each strength of a descent over the last.
    [<Literal>]
    let private Fall = 0.8

    /// A descent ends after this many strengths, at about 1e-7 of the first.
    [<Literal>]
    let private MostRungs = 72

    /// It also ends where the fits leave this share of the noise's variance: they interpolate, and hardly change again.
    [<Literal>]
    let private Interpolating = 0.01

    /// With no noise, it ends at this share of the response's variance.
    [<Literal>]
    let private Exact = 1e-7

    /// Fits at the strengths that are asked for, and gives the outcome and the mean squared residual.
    let private climber
        (control: Control)
        (planting: Planting)
        (shape: Shape)
        (planted: Planted)
        : Result<float -> Recovery * float, SlopeError> =
        Fitter.create planted.Rows.Problem control.Cancellation shape
        |> Result.map (fun fitter strength ->
            let solution =
                fitter.Solve(Penalty.unchecked strength shape, planted.Rows.Problem.Settings.Tolerance)

            let fit, left = solution.Penalized, solution.Unexplained
            Recovery.compare 0.0 planted.Truth (planting.Estimate fit), 2.0 * left * planted.Rows.Problem.NullLoss)

    /// Goes down from where no run selects anything, until the ladder so far is enough or the fits interpolate.
    let descend
        (control: Control)
        (planting: Planting)
        (seeds: int[])
        (isEnough: Recovery[] -> bool)
        (shape: Shape)
        : Result<Ladder, SlopeError> =
        let quiet = { control with Progress = ignore }

        result {
            let! problems =
                Workers.init quiet seeds.Length (fun run -> planting.Plant(seeds[run], control.Cancellation))
                |> allOk

            let! climbers = problems |> Array.map (climber control planting shape) |> allOk

            let! firsts =
                problems
                |> Array.map (fun run -> Path.geometricGrid Fall 1 shape run.Rows.Problem)
                |> allOk

            let first = Array.max (Array.concat firsts)

            let variance =
                problems |> Array.averageBy (fun run -> 2.0 * run.Rows.Problem.NullLoss)

            let least = max (Interpolating * pown planting.Setting.Sigma 2) (Exact * variance)

            let next (rung: int) : (Recovery[] * int) option =
                if rung >= MostRungs then
                    None
                else
                    let outcomes, residuals =
                        Workers.init quiet seeds.Length (fun run -> climbers[run](first * pown Fall rung))
                        |> Array.unzip

                    let isLast = rung > 0 && (isEnough outcomes || Array.average residuals <= least)
                    Some(outcomes, (if isLast then MostRungs else rung + 1))

            let rungs = Array.unfold next 0

            return
                {
                    Strengths = Array.init rungs.Length (fun rung -> first * pown Fall rung)
                    Rungs = rungs
                }
        }

    /// Every run at each of some falling strengths.
    let across
        (control: Control)
        (planting: Planting)
        (seeds: int[])
        (strengths: float[])
        (shape: Shape)
        : Result<Ladder, SlopeError> =
        Workers.init control seeds.Length (fun run ->
            planting.Plant(seeds[run], control.Cancellation)
            |> Result.bind (climber control planting shape)
            |> Result.map (fun climb -> strengths |> Array.map (climb >> fst)))
        |> allOk
        |> Result.map (fun runs ->
            {
                Strengths = strengths
                Rungs = Array.transpose runs
            })

    let measured (read: Recovery -> float) (runs: Recovery[]) : Measured = { Values = Array.map read runs }

    /// The strength at a place between the rungs, which are evenly spaced in its logarithm.
    let strengthAt (place: float) (ladder: Ladder) : float =
        ladder.Strengths[0] * (ladder.Strengths[1] / ladder.Strengths[0]) ** place

    /// Each run's value at a place between the rungs.
    let at (place: float) (read: Recovery -> float) (ladder: Ladder) : Measured =
        let upper = Math.Clamp(int place, 0, ladder.Rungs.Length - 2)

        {
            Values =
                Array.map2
                    (fun above below -> Double.Lerp(read above, read below, place - float upper))
                    ladder.Rungs[upper]
                    ladder.Rungs[upper + 1]
        }

    /// The mean TPP and FDP of a shape, from nothing selected to nearly every signal.
    let curve
        (control: Control)
        (planting: Planting)
        (runs: int)
        (shape: Shape)
        : Result<(float * float)[], SlopeError> =
        shape
        |> descend control planting (Array.init runs (SeededRandom.derive 1)) (fun rung ->
            (measured _.Tpp rung).Mean > 0.97)
        |> Result.map (fun ladder ->
            ladder.Rungs
            |> Array.map (fun rung -> (measured _.Tpp rung).Mean, (measured _.Fdp rung).Mean)
            |> Array.filter (fun (tpp, _) -> tpp > 0.0))
