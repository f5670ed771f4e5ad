/// Every public result prints as a short summary.
module PrintingTests

open System
open System.Collections
open System.Globalization
open System.Reflection
open Microsoft.FSharp.Reflection
open Xunit
open Slope
open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Posterior
open Slope.Core.Simulation
open Slope.Core.Theory
open Slope.FSharp
open Slope.Reports

let private libraries =
    [ typeof<Fit>; typeof<Dataset>; typeof<Slope.Data.ReadResult>; typeof<Report> ]
    |> List.map _.Assembly

/// What users build, and the figures of the paper, which take too long to draw here.
let private isExempt (kind: Type) =
    [
        "Options"
        "Settings"
        "Control"
        "Extras"
        "RandomDesign"
        "SignalSearch"
        "Shard"
        "ShardResult"
        "Reproduction"
        "PaperFigure"
        "Claim"
        "Converter"
    ]
    |> List.exists (fun ending -> kind.Name.EndsWith(ending, StringComparison.Ordinal))

let private isResult (kind: Type) =
    List.contains kind.Assembly libraries
    && kind.IsVisible
    && not kind.IsArray
    && not (
        kind.IsEnum
        || kind.IsAbstract
        || kind.IsSubclassOf typeof<Delegate>
        || FSharpType.IsUnion kind
        || isExempt kind
    )

let private ofCore (dataset: Dataset) : obj list =
    let data, settings, control =
        ToCore.data dataset, FitSettings.Default, Control.Default

    let setting =
        Prior.sample [| 3.0..0.01..8.0 |]
        |> Result.bind (Setting.sized Units.Paper 0.1 (Size.RowsAndFeatures(100, 150)) 1.0)
        |> orFail

    let penalty =
        Penalty.create 1.5 (Shape.Custom [ for rank in 0..149 -> 1.5 - 0.004 * float rank ])
        |> orFail

    let problem = SeededProblem.draw RandomDesign.Default 1 setting |> orFail

    let fit =
        Penalty.create 0.2 Shape.Lasso
        |> Result.bind (fun lasso -> Regression.fit settings control lasso data)
        |> orFail

    let columns =
        GivenColumns.create control (ToCore.matrix (Tables.numbers 6).Dataset) |> orFail

    let given =
        Prior.constant 5.0
        |> Result.bind (Setting.ofColumns Units.Paper Signs.Random 0.3 columns 1.0)
        |> orFail

    let found = Discoveries.select settings control 0.1 0.5 data |> orFail

    let signal = LearnedSignal.learnFor 64 settings control 1 data |> orFail

    let plan =
        ToCore.data (Tables.numbers 6).Dataset
        |> Planning.StudyPlan.learn settings control 1 0.1 None
        |> orFail

    let times =
        Data.create data.Features (Array.map exp data.Response)
        |> Result.bind (Data.withEvents (Array.create dataset.Rows true))
        |> orFail

    let cox =
        Regression.fit
            { settings with
                Family = Family.Cox TieMethod.Efron
            }
            control
            fit.Penalty
            times
        |> orFail

    let lasso =
        { TuningSettings.Default with
            Shape = Some Shape.Lasso
            Folds = 3
        }

    let square (point: float[]) (gradient: float[]) =
        point.CopyTo(gradient, 0)
        0.5 * Array.sumBy (fun value -> value * value) point

    [
        plan
        Planning.StudyPlan.at 100 plan |> orFail
        Planning.StudyPlan.rowsFor (Planning.StudyGoal.Power 0.5) plan |> orFail
        setting
        given
        columns
        problem
        found
        signal
        LearnedSignal.rates (Fit.selected fit) signal |> orFail
        Tuning.validate
            settings
            { TuningSettings.Default with
                Rule = Rule.Blend
            }
            control
            data
        |> orFail
        Assessment.run settings lasso control data |> orFail
        FdrSelection.run settings control 0.1 (Some 0.3) data |> orFail
        Redundancy.find settings data |> orFail
        Slope.Core.SummaryStatistics.create
            control
            None
            (Array.zeroCreate dataset.Features)
            (Array.create dataset.Features 1e3)
            data.Features
        |> orFail
        Survival.baseline times cox |> orFail
        ProximalGradient.minimize DescentSettings.Default control square (fun _ _ -> ()) (Array.create 300 1.0)
        |> orFail
        PlantedCheck.run control 10 1 found |> orFail
        Inference.ofFit settings control 0.95 data fit |> orFail
        Tradeoff.allPriors control 0.2 0.3 [| 0.1..0.03..0.85 |] |> orFail
        CorrectedDesign.create control 1 given (Goal.Tpp 0.7) |> orFail
        Simulation.run
            { SimulationSettings.Default with
                Runs = 3
            }
            control
            setting
            penalty
        |> orFail
        Amp.run AmpSettings.Default control penalty problem.Data |> orFail
        KnownSignal.leastMse
            settings
            { SignalSearch.Default with
                Steps = 5
                MinRatio = 0.1
            }
            control
            problem.Coefficients
            problem.Data
        |> orFail
        Recovery.measure 0.0 problem.Coefficients problem.Coefficients |> orFail
    ]

let private ofFacade (dataset: Dataset) : obj list =
    let setting = TheorySetting.OfSize(0.1, 100, 150, 1.0, Prior.Normal(3.0, 1.0))
    let problem = SlopeSimulation.Draw setting
    let tuned = SlopeRegression.Tune(dataset, TuneOptions(Rule = SelectionRule.Blend))
    let signal = SlopeSignal.Learn(dataset, SignalOptions(Iterations = Nullable 64))

    let plan =
        SlopePlanning.Plan((Tables.numbers 6).Dataset, PlanOptions(Iterations = Nullable 64))

    let loss = SmoothLoss(fun _ _ -> 0.0)

    let withSmaller =
        Seq.init 50 (fun seed -> SlopeRegression.Tune(dataset, TuneOptions(Shape = Penalty.Lasso 1.0, Seed = seed)))
        |> Seq.find (fun result -> not (isNull result.Smaller))

    let genotypes () =
        let rows = [ for row in 0..9 -> $"f s{row} 0 0 1 {row}.5 {row % 3}" ]
        let text = String.Join('\n', "FID IID PAT MAT SEX PHENOTYPE rs1_A" :: rows)
        new IO.MemoryStream(Text.Encoding.UTF8.GetBytes text)

    let score =
        SlopeRegression.Fit(
            Slope.Data.DataFile.Read(genotypes (), Slope.Data.ReadOptions(Target = "PHENOTYPE")).Dataset,
            Penalty.Lasso 0.01
        )

    [
        plan
        plan.At 100
        plan.RowsFor(PlanGoal.Power 0.5)
        PlanGoal.Discoveries 3
        setting
        problem
        tuned
        withSmaller
        signal
        signal.RatesOf tuned.Model
        tuned.Model.Score dataset
        tuned.Model.Contributions(ReadOnlySpan(Array.zeroCreate<float> dataset.Features))
        tuned.Model.CreateScorer<Text.Json.JsonElement>()
        Slope.Data.DataFile.ReadFor(score, genotypes ())
        DesignGoal.LeastMse
        GivenColumns.Of dataset
        problem.Measure problem.Coefficients
        SlopeRegression.Path(dataset, Penalty.Lasso 1.0)
        SlopeRegression.Assess(dataset, TuneOptions(Shape = Penalty.Lasso 1.0, Folds = 3))
        SlopeRegression.SelectAtFdr(dataset, 0.1, Nullable 0.3)
        SlopeRegression.FindRedundant dataset
        SlopeSelection.Select(dataset, SelectOptions(Check = true, CheckRuns = 10))
        SlopeInference.Estimate(SlopeRegression.Fit(dataset, Penalty.Lasso 0.2), dataset)
        RatioEstimate(1.5, 1.1, 2.0)
        Dataset.FromStatistics(dataset, Array.zeroCreate dataset.Features, Array.create dataset.Features 1e3).Statistics
        |> nonNull
        SlopeTheory.Tradeoff(0.2, 0.3, [ 0.3; 0.8 ])
        SlopeTheory.Design(setting, DesignGoal.Tpp 0.7)
        Slope.Observation(0.2, setting.Prior).Under(2.0, 1.0, 0.1)
        SlopeSimulation.Run(setting, Penalty.TwoLevel(2.0, 1.0, Split.Top 5), SimulationOptions(Runs = 3))
        SlopeSimulation.FindLeastMse(problem.Data, problem.Coefficients, SignalSearchOptions(Steps = 5, MinRatio = 0.1))
        SlopeAmp.Run(problem.Data, Penalty.Lasso 1.5)
        Slope.ProximalGradient.Minimize(loss, Penalty.Lasso 1.0, ReadOnlySpan(Array.create 300 1.0))
        Report.OfTuning(dataset, tuned)
    ]

/// The parts of a value: its properties, or the first of its items.
let private partsOf (value: obj) : obj seq =
    match value with
    | :? string -> Seq.empty
    | :? IEnumerable as items -> items |> Seq.cast<obj> |> Seq.truncate 2
    | _ when isResult (value.GetType()) || FSharpType.IsUnion(value.GetType()) ->
        value.GetType().GetProperties(BindingFlags.Public ||| BindingFlags.Instance)
        |> Seq.filter (fun property -> Array.isEmpty (property.GetIndexParameters()))
        |> Seq.choose (fun property -> Option.ofObj (property.GetValue value))
    | _ -> Seq.empty

let private results =
    lazy
        (let read = Tables.numbers 120

         [ read :> obj; yield! ofCore read.Dataset; yield! ofFacade read.Dataset ]
         |> List.unfold (fun level ->
             if level.IsEmpty then
                 None
             else
                 Some(level, List.ofSeq (Seq.collect partsOf level)))
         |> List.concat
         |> List.filter (fun value -> isResult (value.GetType())))

[<Fact>]
let ``the examples hold every kind of result`` () =
    let kindOf (value: obj) =
        match value.GetType() with
        | kind when kind.IsGenericType -> kind.GetGenericTypeDefinition()
        | kind -> kind

    let seen = List.map kindOf results.Value

    Assert.Empty(
        libraries
        |> Seq.collect _.GetExportedTypes()
        |> Seq.filter isResult
        |> Seq.except seen
    )

[<Fact>]
let ``each is a summary of at most 20 lines`` () =
    for value in results.Value do
        for text in [ string value; $"%A{value}" ] do
            Assert.True(text.Split('\n').Length <= 20 && text.Length <= 1500, text)
            Assert.DoesNotContain("Slope.", text)

/// F# Interactive follows ToString with every property, unless the type says what to print.
[<Fact>]
let ``at the prompt, only small records list their properties`` () =
    for value in results.Value do
        let kind = value.GetType()

        if kind.IsDefined(typeof<StructuredFormatDisplayAttribute>, true) then
            Assert.Equal(string value, $"%A{value}")
        else
            Assert.True(
                kind.GetProperties().Length <= 7
                && (FSharpType.IsRecord kind || not (isNull (kind.GetMethod "<Clone>$"))),
                kind.FullName
            )

[<Fact>]
let ``a summary names features, in any locale, and their names stay text`` () =
    let rows = [| for i in 1..30 -> [| float i; float (i % 3) |] |]

    let dataset =
        Dataset.FromRows(
            rows,
            [| for row in rows -> 0.5 * row[0] |],
            DatasetOptions(FeatureNames = [| "dose\u001b[2J\n"; "age" |])
        )

    let usual = CultureInfo.CurrentCulture

    try
        CultureInfo.CurrentCulture <- CultureInfo("", NumberFormat = NumberFormatInfo(NumberDecimalSeparator = ","))
        let text = string (SlopeRegression.Fit(dataset, Penalty.Lasso 0.25))
        Assert.Contains("lasso, lambda 0.25", text)
        Assert.Matches(@"dose\\u001b\[2J\\u000a +0\.4711", text)
    finally
        CultureInfo.CurrentCulture <- usual

[<Fact>]
let ``kept columns are not called selected, and long names are cut`` () =
    let long = String('x', 3000)
    let rows = [| for i in 1..30 -> [| float i; float (i % 3) |] |]

    let dataset =
        Dataset.FromRows(
            rows,
            [| for row in rows -> row[0] + row[1] |],
            DatasetOptions(FeatureNames = [| long; "age" |])
        )

    let text =
        string (SlopeRegression.Fit(dataset, Penalty.Lasso 100.0, FitOptions(Keep = [| long |])))

    Assert.Contains("0 selected, explaining 0.0% of the variance that the kept columns leave", text)
    Assert.InRange(text.Length, 100, 500)
