// Reads a file, tunes, asks the theory, selects, saves the model and writes reports. tour.fsx does the same in F#.
// dotnet run -c Release --project samples/Tour [FILE TARGET FOLDER]
using Slope;
using Slope.Data;
using Slope.Reports;

(string file, string target, DirectoryInfo folder) = args is [var path, var column, var output]
    ? (path, column, Directory.CreateDirectory(output))
    : (Path.Combine(AppContext.BaseDirectory, "markers.csv"), "trait", Directory.CreateTempSubdirectory("slope-"));
string InFolder(string name) => Path.Combine(folder.FullName, name);

ReadResult read = DataFile.Read(file, new ReadOptions { Target = target });
Dataset data = read.Dataset;
Console.WriteLine($"{read}\n");

TuneResult tuned = SlopeRegression.Tune(data);
Console.WriteLine($"{tuned}\n");

// Suppose that 20 of these columns explain 80% of the response. Which penalty finds 60% of them with the fewest errors?
var setting = TheorySetting.OfSignals(GivenColumns.Of(data), signals: 20, explained: 0.8, TheoryUnits.Fit);
var goal = DesignGoal.Tpp(0.6);
PenaltyDesign design = SlopeTheory.Design(setting, goal);
Console.WriteLine($"{design}\n");

SelectionResult found = SlopeSelection.Select(data, new SelectOptions { Fdr = 0.1 });
Console.WriteLine($"{found}\n");

tuned.Model.Save(InFolder("model.json"));
Report.OfTuning(data, tuned).Save(InFolder("fit.html"));
Report.OfSelection(found).Save(InFolder("selection.html"));
Report.OfDesign(setting, goal, design).Save(InFolder("design.html"));

double[] predictions = SlopeModel.Load(InFolder("model.json")).Predict(data);
Console.WriteLine($"The first row is predicted as {predictions[0]:F4}. The model and the reports are in {folder.FullName}.");
