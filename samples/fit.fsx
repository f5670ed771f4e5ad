// Tunes a model, looks at it, saves it and predicts: dotnet fsi samples/fit.fsx, after dotnet build -c Release

#load "slope.fsx"

open System.IO
open Slope
open Slope.Data

let file = Path.Combine(__SOURCE_DIRECTORY__, "data", "tied.csv")
let data = DataFile.Read(file, ReadOptions(Target = "y")).Dataset

// Cross-validation chooses the strength, the ratio and the top, and scores the lasso on the same folds.
let tuned = SlopeRegression.Tune data
let model = tuned.Model

printfn $"Chose {model.Penalty}, with a duality gap of %.1e{model.RelativeGap}."
printfn $"Cross-validated MSE %.1f{tuned.Best.Mean}; the lasso's is %.1f{tuned.Lasso.Mean}."

// The data are simulated, so the truth is known: 1 for the first half of the features, and 0 for the rest.
let coefficientError (fit: SlopeModel) : float =
    fit.Coefficients
    |> Seq.mapi (fun feature value -> if feature < data.Features / 2 then value - 1.0 else value)
    |> Seq.averageBy (fun error -> error * error)

printfn $"MSE of the coefficients %.3f{coefficientError model}; the lasso's is %.3f{coefficientError tuned.LassoModel}."

for group in model.SharedGroups do
    printfn $"{group.Count} coefficients share the standardized magnitude %.3f{abs group[0].Standardized}."

// `slope predict` reads the same file.
let saved = Path.GetTempFileName()
model.Save saved
let predictions = SlopeModel.Load(saved).Predict data
File.Delete saved

for row in 0..2 do
    printfn $"Row {row + 1}: predicted %.2f{predictions[row]}, observed %.2f{data.Response[row]}."
