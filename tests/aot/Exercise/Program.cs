// Calls every entry point of the façade on small problems, and prints each result and some errors.
// tests/aot/run compares the text of its ordinary, trimmed and native builds.
using System.Text.Json;
using Exercise;
using MathNet.Numerics.LinearAlgebra;
using Slope;

string folder = Directory.CreateTempSubdirectory("slope-").FullName;
var random = new Random(1);
var sized = TheorySetting.OfSize(0.15, 150, 40, 1, Prior.Normal(8, 2));
SeededProblem problem = SlopeSimulation.Draw(sized, design: new RandomDesign { Rho = 0.3 });
Dataset numbers = problem.Data;
double[][] columns = [.. Enumerable.Range(0, numbers.Features).Select(numbers.Column)];
double[] y = [.. numbers.Response!];
double[] amounts = Array.ConvertAll(y, value => Math.Exp(0.4 * value));
Dataset With(IEnumerable<double> response, DatasetOptions? options = null) => Dataset.FromColumns(columns, [.. response], options);
Dataset classes = With(y.Select(value => value + random.NextDouble() > 0.5 ? 1.0 : 0));
Dataset counts = With(amounts.Select(Math.Floor));
Dataset times = With(amounts, new DatasetOptions { Events = [.. y.Select((_, row) => row % 4 > 0)], Strata = [.. y.Select((_, row) => $"s{row % 2}")] });
var twoLevel = Penalty.TwoLevel(0.1, 0.03, Split.Top(3));
Print(problem, numbers, problem.Measure(problem.Coefficients));

// Every family and every shape.
(Dataset Data, Family Family)[] families =
[
    (numbers, Family.Gaussian), (classes, Family.Binomial), (counts, Family.Poisson), (counts, Family.NegativeBinomial), (With(amounts), Family.Gamma), (counts, Family.Tweedie), (times, Family.Cox),
    (With(y.Select(value => Math.Clamp(Math.Floor(value + 1.5), 0, 2))), Family.Multinomial), (Dataset.FromColumns(columns, null, new DatasetOptions { Responses = [y, amounts] }), Family.Gaussian),
];
foreach ((Dataset data, Family family) in families)
{
    TuneResult result = SlopeRegression.Tune(data, new TuneOptions { Family = family, Folds = 3, Ratios = [0.3], Splits = [Split.Fraction(0.1)] });
    Print(result, result.Model.Score(data), result.PredictOutOfFold(data, 0)[0], result.Model.PredictLink(data, 0)[0]);
}

Penalty[] shapes =
[
    Penalty.Lasso(0.1).WithRidge(0.1), Penalty.Bh(0.05), Penalty.Gaussian(0.05), Penalty.Uniform(0.1), Penalty.Oscar(0.1, 0.5, 0.01),
    Penalty.Levels(0.1, [(1, Split.Top(2)), (0.5, Split.Top(3))], 0.2), Penalty.Custom(0.1, columns.Select((_, rank) => 1.0 / (rank + 1))),
];
Print([.. shapes.Select(shape => SlopeRegression.Fit(numbers, shape))]);
FitOptions[] forms = [new() { Relax = true }, new() { NonNegative = true, Keep = ["1"] }, new() { Solver = SolverMethod.Fista }, new() { Groups = new Dictionary<string, string> { ["1"] = "g", ["2"] = "g" } }];
Print([.. forms.Select(form => SlopeRegression.Fit(numbers, twoLevel, form))]);

// Every storage, at sizes that reach the solvers for large problems.
double[] cells = [.. Enumerable.Range(0, 400 * 1500).Select(_ => random.NextDouble())];
foreach (Func<double, double> code in new Func<double, double>[] { cell => cell, cell => Math.Floor(3 * cell), cell => Math.Floor(100 * cell), cell => cell < 0.02 ? cell : 0 })
{
    double[] values = Array.ConvertAll(cells, cell => code(cell));
    double[] response = [.. Enumerable.Range(0, 400).Select(row => Enumerable.Range(0, 100).Sum(column => values[(column * 400) + row]))];
    Print(SlopeRegression.Path(Dataset.FromColumnMajor(400, values, response), twoLevel, new PathOptions { Steps = 8, MinRatio = 0.05 }));
}

Print(Dataset.FromRows(new double[,] { { 1, 2 } }, null), Dataset.FromSparseColumns(2, [0, 1], [1], [3], null), Slope.MatrixExtensions.ToDataset(Matrix<double>.Build.DenseIdentity(3), null));
double[] zScores = [.. problem.Coefficients.Select(value => value + random.NextDouble())];
var statistics = Dataset.FromStatistics(numbers, zScores, [.. zScores.Select(_ => 2000.0)]);
Print(statistics, SlopeRegression.Tune(statistics), SlopeSelection.Select(statistics));

// Tuning, with saved paths.
var saved = new TuneOptions { Rule = SelectionRule.Blend, Folder = folder };
Print(SlopeRegression.TuneShard(numbers, new Shard(1, 2), saved));
TuneResult tuned = SlopeRegression.Tune(numbers, saved, new Progress<double>());
Print(tuned, SlopeRegression.Assess(numbers, new TuneOptions { Shape = twoLevel, Folds = 3 }), SlopeRegression.SelectAtFdr(numbers, 0.1), SlopeRegression.FindRedundant(numbers));
Print(SlopeRegression.FindWarnings(numbers).Count, SlopeRegression.Path(numbers, twoLevel).ModelAt(0.123), SlopeRegression.Fit(times, twoLevel).PredictSurvival(times, [1])[0][0]);

// Objects, records, saved models and options.
Patient[] patients = [.. Enumerable.Range(0, 120).Select(_ => Patient.Draw(random))];
SlopeRegression.Tune(Dataset.FromObjects(patients, nameof(Patient.Relapsed), new ObjectOptions { Ignore = [nameof(Patient.Cost)] })).Model.Save(Path.Combine(folder, "model.json"));
var model = SlopeModel.Load(Path.Combine(folder, "model.json"));
Scorer<Patient> scorer = model.CreateScorer<Patient>();
Print(model, scorer, scorer.Predict(patients[0]), scorer.PredictClass(patients[1]), scorer.Contributions(patients[2]), scorer.FindWarnings(patients[3] with { Age = 900 })[0], model.Predict(new double[model.FeatureNames.Count]));
Print(model.PredictRecord(JsonElement.Parse("""{"age":null,"dose":0.5,"ward":"east","smoker":"no"}""")), model.PredictRecord(new Dictionary<string, object?> { ["age"] = 50, ["dose"] = 0.5m, ["ward"] = Ward.East, ["smoker"] = "no" }));
Print(JsonSerializer.Deserialize(JsonSerializer.Serialize(new TuneOptions { Shape = shapes[5], Splits = [Split.Top(2)] }, Generated.Default.TuneOptions), Generated.Default.TuneOptions));
Print(JsonSerializer.Deserialize(JsonSerializer.Serialize(new PlanOptions { Prior = Prior.Atoms((1, 0.5), (2, 0.5)) }, Generated.Default.PlanOptions), Generated.Default.PlanOptions));
Print(JsonSerializer.Serialize(PlanGoal.Explained(0.5), Generated.Default.PlanGoal), JsonSerializer.Serialize(DesignGoal.Fdp(0.1), Generated.Default.DesignGoal));

// The signal, inference, selection and plans.
var brief = new SignalOptions { Iterations = 64, Folder = folder };
Print(SlopeSignal.LearnShard(numbers, new Shard(1, 2), brief));
SignalResult signal = SlopeSignal.Learn(numbers, brief);
SlopeModel fitted = SlopeRegression.Fit(numbers, twoLevel);
Print(signal, signal.RatesOf(fitted), SlopeInference.EstimateWith(signal, fitted, numbers), SlopeInference.MeasureCorrelation(numbers), SlopeSelection.Select(numbers, new SelectOptions { Check = true, CheckRuns = 10 }));
foreach ((Dataset data, Family family) in families.Where(entry => entry.Family is Family.Binomial or Family.Poisson or Family.Cox))
{
    Print(SlopeSelection.Select(data, new SelectOptions { Family = family }), SlopeInference.Estimate(SlopeRegression.Fit(data, twoLevel, new FitOptions { Family = family }), data));
}

StudyPlan plan = SlopePlanning.Plan(numbers, new PlanOptions { Iterations = 64 });
Print(plan, plan.At(300), plan.RowsFor(PlanGoal.Power(0.8)), plan.RowsFor(PlanGoal.Discoveries(4)));

// The theory and its simulations.
var onPaper = Penalty.TwoLevel(3, 1.5, Split.Fraction(0.1));
var own = TheorySetting.OfSignals(GivenColumns.Of(numbers), 6, 0.6);
var runs = new SimulationOptions { Runs = 4, Folder = folder };
Print(TheorySetting.Learn(numbers, brief), TheorySetting.OfColumns(0.2, GivenColumns.Keeping(numbers, ["1"]), 1, Prior.Uniform(2, 6)), TheorySetting.OfRows(0.2, 0.5, 100, 1, Prior.Sample([3, 4])));
Print(SlopeTheory.Predict(sized, onPaper), SlopeTheory.PredictNormalized(sized, onPaper), SlopeTheory.Tradeoff(0.2, 0.3, [0.5, 0.7]), SlopeTheory.Tradeoff(new TheorySetting(0.2, 0.5, 1, Prior.Constant(5)), [0.5]));
Print(SlopeTheory.Design(sized, DesignGoal.LeastMse), SlopeTheory.Design(own, DesignGoal.Tpp(0.7)), SlopeSimulation.RunShard(sized, onPaper, new Shard(1, 2), runs), SlopeSimulation.Run(sized, onPaper, runs));
Print(SlopeSimulation.FindLeastMse(numbers, problem.Coefficients, new SignalSearchOptions { Steps = 5 }), SlopeAmp.Run(SlopeSimulation.Draw(sized).Data, onPaper), SlopeAmp.PredictTaus(sized, onPaper, 3)[^1]);
Print(ProximalGradient.Minimize(Square, twoLevel, [1, 2, 3, 4]));

// Messages are built by F#'s formatting, which is where reflection could hide.
Action[] faults =
[
    () => Penalty.TwoLevel(1, 2, Split.Top(1)),
    () => SlopeRegression.Fit(numbers, twoLevel, new FitOptions { Family = Family.Poisson }),
    () => SlopeRegression.Tune(numbers, new TuneOptions { Folds = 1 }),
    () => SlopeRegression.Tune(numbers, new TuneOptions { Metric = Metric.Auc }),
    () => SlopeTheory.Design(TheorySetting.OfSignals(GivenColumns.Of(numbers), 2, 0.001), DesignGoal.Fdp(0.001)),
    () => Prior.Atoms((1, 0.2)),
    () => plan.At(-1),
    () => model.PredictRecord(JsonElement.Parse("{}")),
];
foreach (Action fault in faults)
{
    try
    {
        fault();
        throw new InvalidOperationException("A call that should fail did not.");
    }
    catch (ArgumentException refusal)
    {
        Print(refusal.Message.Split(" (Parameter")[0]);
    }
}

Directory.Delete(folder, recursive: true);

static void Print(params object?[] results) => Array.ForEach(results, Console.WriteLine);

static double Square(ReadOnlySpan<double> point, Span<double> gradient)
{
    point.CopyTo(gradient);
    return point.ToArray().Sum(value => value * value) / 2;
}
