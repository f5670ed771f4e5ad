// From a prior to a prediction, to a simulation that confirms it: dotnet fsi samples/theory.fsx, after dotnet build -c Release

#load "slope.fsx"

open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation

// A fifth of 1,000 coefficients are 5, and the rest are 0. There are 500 rows, and the noise's deviation is 1.
let prior = Prior.constant 5.0 |> orFail

let setting =
    Setting.sized Units.Paper 0.2 (Size.RowsAndFeatures(500, 1000)) 1.0 prior
    |> orFail

// The largest tenth of the coefficients take λ₁ = 2, and the others λ₂ = 0.8.
let penalty = Penalty.twoLevel 2.0 0.8 (Split.Fraction 0.1) |> orFail
let prediction = Prediction.ofPenalty setting penalty |> orFail
printfn $"The fit sees each coefficient through noise of deviation tau = %.3f{prediction.Tau},"
printfn $"and selects those that it sees above %.3f{prediction.ZeroThreshold * prediction.Tau}.\n"

let simulation =
    Simulation.run SimulationSettings.Default Control.Default setting penalty
    |> orFail

printfn "     predicted  observed  std. error"

for name, outcome in [ "TPP", simulation.Tpp; "FDP", simulation.Fdp; "MSE", simulation.Mse ] do
    printfn
        $"{name}  %9.3f{outcome.Predicted} %9.3f{outcome.Observed.Mean} %11.3f{outcome.Observed.StandardError.Value}"

// AMP solves one such problem with the normalized penalty, and its τ follows the state evolution to the prediction's.
let problem = SeededProblem.draw RandomDesign.Default 1 setting |> orFail
let normalized = Penalty.create prediction.Alpha1 penalty.Shape |> orFail

let amp =
    Amp.run AmpSettings.Default Control.Default normalized problem.Data |> orFail

let evolution = Amp.predictedTaus 8 setting normalized |> orFail
printfn "\niteration  state evolution    AMP"

for iteration in 0..2..8 do
    printfn $"%9d{iteration} %16.3f{evolution[iteration]} %6.3f{amp.Taus[iteration]}"

printfn $"AMP reached a duality gap of %.1e{amp.RelativeGap} in {amp.Taus.Length - 1} iterations."
