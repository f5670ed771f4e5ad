/// A value that goes through the core gives what the façade alone gives. Both namespaces are open, as in a script.
module PassingTests

open System
open System.IO
open Xunit
open Slope
open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Simulation
open Slope.Core.Theory
open Slope.Data
open Slope.FSharp
open Slope.Reports

let private saved (model: SlopeModel) =
    use stream = new MemoryStream()
    model.Save stream
    Text.Encoding.UTF8.GetString(stream.ToArray())

let private penalty = Penalty.twoLevel 0.05 0.02 (Split.Top 3) |> orFail
let private numbers = (Tables.numbers 12).Dataset

let private words =
    (Tables.read
        12
        (fun eta ->
            if eta > 1.0 then "high"
            elif eta > -1.0 then "middle"
            else "low")
        (ReadOptions(Target = "y")))
        .Dataset

let private modelOf settings data =
    data
    |> Regression.fit settings Control.Default penalty
    |> orFail
    |> ToFacade.model settings data

let private savesAlike (dataset: Dataset) (options: FitOptions) settings data =
    let expected =
        SlopeRegression.Fit(dataset, Penalty.TwoLevel(0.05, 0.02, Split.Top 3), options)

    Assert.NotEmpty expected.Terms
    Assert.Equal(saved expected, saved (modelOf settings data))

let private withFamily family =
    { FitSettings.Default with
        Family = family
    }

[<Fact>]
let ``covariates stay unpenalized in the core`` () =
    let dataset =
        (Tables.read 12 string (ReadOptions(Target = "y", Covariates = [| "x7-x9" |]))).Dataset

    let data = ToCore.data dataset
    savesAlike dataset (FitOptions()) FitSettings.Default data

    let found =
        Discoveries.select FitSettings.Default Control.Default 0.1 0.5 data |> orFail

    Assert.Equal(string (SlopeSelection.Select dataset), string (ToFacade.selection found))

[<Fact>]
let ``a fit keeps its names, kept columns, groups and factors`` () =
    savesAlike
        numbers
        (FitOptions(Keep = [| "x5" |], Factors = readOnlyDict [ "x1", 0.5; "x6", 0.0 ]))
        { FitSettings.Default with
            Keep = [ 4 ]
        }
        (ToCore.data numbers
         |> Data.withFactors (
             Array.init numbers.Features (function
                 | 0 -> 0.5
                 | 5 -> 0.0
                 | _ -> 1.0)
         )
         |> orFail)

    savesAlike
        numbers
        (FitOptions(Groups = readOnlyDict [ "x1", "a"; "x2", "a" ]))
        { FitSettings.Default with
            Groups = Some(Array.init numbers.Features (max 1))
        }
        (ToCore.data numbers)

[<Fact>]
let ``classes keep their labels, as text or as numbers`` () =
    savesAlike words (FitOptions()) (withFamily Family.Multinomial) (ToCore.data words)

    let signs = (Tables.read 12 (sign >> string) (ReadOptions(Target = "y"))).Dataset
    savesAlike signs (FitOptions(Family = Slope.Family.Binomial)) (withFamily Family.Binomial) (ToCore.classes signs)

[<Fact>]
let ``offsets and events pass`` () =
    let counts =
        (Tables.read 12 ((*) 0.4 >> exp >> round >> string) (ReadOptions(Target = "y", Offset = "exposure"))).Dataset

    savesAlike counts (FitOptions(Family = Slope.Family.Poisson)) (withFamily Family.Poisson) (ToCore.data counts)

    let times =
        (Tables.read 12 (exp >> string) (ReadOptions(Target = "y", Event = "event"))).Dataset

    savesAlike times (FitOptions(Ties = Ties.Breslow)) (withFamily (Family.Cox TieMethod.Breslow)) (ToCore.data times)

[<Fact>]
let ``what the core adds to the rows reaches the model`` () =
    let offsets = Array.init numbers.Rows (fun row -> 0.01 * float row)
    let data = ToCore.data numbers |> Data.withOffsets offsets |> orFail
    let model = modelOf FitSettings.Default data

    let expected =
        ToCore.fit model |> Fit.predictEach (Some offsets) data.Features |> orFail

    Assert.True model.HasOffset
    Assert.Equal<float>(Array.concat expected, model.Predict(ToFacade.dataset data))

[<Fact>]
let ``data that the core built is numbered from 1`` () =
    let data =
        Data.create (ToCore.matrix numbers) (Array.ofSeq (nonNull numbers.Response))
        |> orFail

    Assert.Equal("1", (modelOf FitSettings.Default data).Terms[0].Name)

[<Fact>]
let ``data keeps the names of its own data set, though others share its columns`` () =
    let data = ToCore.data numbers
    let offsets = Array.create numbers.Rows 0.5

    let shifted =
        data |> Data.withOffsets offsets |> orFail |> ToFacade.dataset |> ToCore.data

    let bare = Data.create data.Features data.Response |> orFail
    GC.Collect()

    Assert.Equal<string>(numbers.FeatureNames, (ToFacade.dataset data).FeatureNames)
    Assert.Equal<string>(numbers.FeatureNames, (ToFacade.dataset shifted).FeatureNames)
    Assert.Equal("1", (ToFacade.dataset bare).FeatureNames[0])

[<Fact>]
let ``arguments that do not belong together are refused`` () =
    let refused (words: string) (make: unit -> SlopeModel) =
        Assert.Contains(words, Assert.Throws<ArgumentException>(fun () -> make () |> ignore).Message)

    let data = ToCore.data numbers
    let fit = ToCore.fit (modelOf FitSettings.Default data)

    refused "features" (fun () ->
        fit
        |> ToFacade.model FitSettings.Default (ToCore.data (Tables.numbers 13).Dataset))

    refused "family" (fun () -> fit |> ToFacade.model (withFamily Family.Poisson) data)

    let signs = (Tables.read 12 (sign >> string) (ReadOptions(Target = "y"))).Dataset
    refused "holds classes" (fun () -> modelOf FitSettings.Default (ToCore.classes signs))

    let shares =
        (Tables.read 12 (fun eta -> if eta > 0.0 then "0.8" else "0.2") (ReadOptions(Target = "y"))).Dataset

    refused "in another way" (fun () -> modelOf (withFamily Family.Binomial) (ToCore.data shares))

    let three = ToCore.fit (modelOf (withFamily Family.Multinomial) (ToCore.data words))
    refused "3 classes" (fun () -> three |> ToFacade.model (withFamily Family.Multinomial) (ToCore.classes signs))

[<Fact>]
let ``a class of weight zero keeps a number of its own`` () =
    let response = Array.ofSeq (nonNull words.Response)

    let options =
        DatasetOptions(Weights = Array.map (fun value -> min 1.0 value) response)

    let dataset = Dataset.FromColumns(Array.init 12 words.Column, response, options)
    let data = ToCore.classes dataset
    Assert.Equal<float>(Array.map (fun value -> (value + 2.0) % 3.0) response, data.Response)
    savesAlike dataset (FitOptions(Family = Slope.Family.Binomial)) (withFamily Family.Binomial) data
    savesAlike dataset (FitOptions(Family = Slope.Family.Multinomial)) (withFamily Family.Multinomial) data

[<Fact>]
let ``a blend, a path and discoveries are reported alike`` () =
    let data = ToCore.data numbers

    let blend =
        data
        |> Tuning.validate
            FitSettings.Default
            { TuningSettings.Default with
                Rule = Rule.Blend
            }
            Control.Default
        |> orFail
        |> ToFacade.tuning

    let expected =
        SlopeRegression.Tune(numbers, TuneOptions(Rule = SelectionRule.Blend))

    Assert.Equal(saved expected.Model, saved blend.Model)
    Assert.Equal(Report.OfTuning(numbers, expected).ToHtml(), Report.OfTuning(numbers, blend).ToHtml())

    let path =
        data
        |> Regression.pathLike FitSettings.Default PathSettings.Default Control.Default penalty
        |> orFail
        |> ToFacade.path FitSettings.Default data

    Assert.Equal(
        Report.OfPath(SlopeRegression.Path(numbers, ToFacade.penalty penalty)).ToHtml(),
        Report.OfPath(path).ToHtml()
    )

    let check =
        data
        |> Discoveries.select FitSettings.Default Control.Default 0.1 0.5
        |> Result.bind (PlantedCheck.run Control.Default 10 1)
        |> orFail

    let selected =
        SlopeSelection.Select(numbers, SelectOptions(Check = true, CheckRuns = 10))

    Assert.NotEmpty selected.Discoveries
    Assert.Equal(Report.OfSelection(selected).ToHtml(), Report.OfSelection(ToFacade.checkedSelection check).ToHtml())

[<Fact>]
let ``a setting on given columns passes both ways`` () =
    let setting = TheorySetting.OfSignals(GivenColumns.Of numbers, 4, 0.6)
    let expected = SlopeTheory.Predict(setting, Penalty.Lasso 1.0)

    let prediction =
        expected.Penalty
        |> ToCore.penalty
        |> Prediction.ofPenalty (ToCore.setting setting)
        |> orFail

    let back = setting |> ToCore.setting |> ToFacade.setting

    Assert.Equal(
        Report.OfPrediction(setting, expected).ToHtml(),
        Report.OfPrediction(back, ToFacade.prediction prediction).ToHtml()
    )

    Assert.Equal(numbers.Rows, (nonNull back.Columns).Rows)

[<Fact>]
let ``norms take piped arrays`` () =
    let twoLevels = Penalty.twoLevel 2.0 1.0 (Split.Top 1) |> orFail
    Assert.Equal(7.0, [| 1.0; -3.0 |] |> Penalty.normOf twoLevels |> orFail)
    Assert.Equal(1.5, [| 1.0; -3.0 |] |> Penalty.dualNormOf twoLevels |> orFail)
