// Reads a file, tunes, asks the theory, selects, saves the model and writes reports. Tour/Program.cs does the same in C#.
// After dotnet build -c Release: dotnet fsi samples/tour.fsx [FILE TARGET FOLDER]

#load "slope.fsx"

open System.IO
open Slope
open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Simulation
open Slope.Core.Theory
open Slope.Data
open Slope.FSharp
open Slope.Reports

let file, target, folder =
    match fsi.CommandLineArgs with
    | [| _; file; target; folder |] -> file, target, Directory.CreateDirectory folder
    | _ -> Path.Combine(__SOURCE_DIRECTORY__, "data", "markers.csv"), "trait", Directory.CreateTempSubdirectory "slope-"

let inFolder (name: string) : string = Path.Combine(folder.FullName, name)

let read = DataFile.Read(file, ReadOptions(Target = target))
let data = ToCore.data read.Dataset
printfn $"%A{read}\n"

let validation =
    data
    |> Tuning.validate FitSettings.Default TuningSettings.Default Control.Default
    |> orFail

printfn $"%A{validation}\n"

// Suppose that 20 of these columns explain 80% of the response. Which penalty finds 60% of them with the fewest errors?
let columns = data.Features |> GivenColumns.create Control.Default |> orFail

// The noise is the other 20%.
let sigma =
    sqrt (0.2 * MathNet.Numerics.Statistics.Statistics.PopulationVariance data.Response)

let setting =
    Prior.constant 1.0
    |> Result.bind (Setting.ofColumns Units.Fit Signs.Random (20.0 / float columns.Features) columns sigma)
    |> Result.bind (Setting.explaining 0.8)
    |> orFail

let goal = Goal.Tpp 0.6
let design = goal |> CorrectedDesign.create Control.Default 1 setting |> orFail
printfn $"%A{design}\n"

let found =
    data |> Discoveries.select FitSettings.Default Control.Default 0.1 0.5 |> orFail

printfn $"%A{found}\n"

let tuned = ToFacade.tuning validation
tuned.Model.Save(inFolder "model.json")
Report.OfTuning(read.Dataset, tuned).Save(inFolder "fit.html")
Report.OfSelection(ToFacade.selection found).Save(inFolder "selection.html")

Report
    .OfDesign(ToFacade.setting setting, ToFacade.goal goal, ToFacade.correctedDesign design)
    .Save(inFolder "design.html")

let saved = SlopeModel.Load(inFolder "model.json")
let predictions = saved |> ToCore.fit |> Fit.predict data.Features |> orFail
printfn $"The first row is predicted as %.4f{predictions[0]}. The model and the reports are in {folder.FullName}."
