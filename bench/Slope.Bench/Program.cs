using System.CommandLine;
using Slope.Bench;

var tables = new Dictionary<string, Action<Setup>>
{
    ["paths"] = PathTables.TwoLevel,
    ["large"] = PathTables.Large,
    ["tuning"] = TuningTables.Large,
    ["tuning-genotypes"] = TuningTables.Genotypes,
    ["bh"] = PathTables.Bh,
    ["families"] = PathTables.Families,
    ["sparse"] = PathTables.Sparse,
    ["cox-tweedie"] = FamilyTables.Paths,
    ["responses"] = ResponseTables.Paths,
    ["responses-prediction"] = ResponseTables.Prediction,
    ["ratios"] = ClinicalTables.Coverage,
    ["dispersion"] = ClinicalTables.Parameters,
    ["statistics"] = StatisticsTables.Prediction,
    ["statistics-select"] = StatisticsTables.Selection,
    ["statistics-memory"] = ProcessTables.Statistics,
    ["prediction"] = PredictionTables.Real,
    ["prediction-default-grid"] = PredictionTables.DefaultGrid,
    ["prediction-others"] = PredictionTables.Others,
    ["variety"] = PathTables.Variety,
    ["prox"] = PartTables.Prox,
    ["scaling"] = PartTables.Scaling,
    ["threads"] = PartTables.Threads,
    ["threads-fit"] = PartTables.ThreadsOfOneFit,
    ["theory"] = PartTables.Theory,
    ["designs"] = ColumnTables.Promises,
    ["columns"] = ColumnTables.Times,
    ["select"] = SelectionTables.Planted,
    ["select-peers"] = SelectionTables.Peers,
    ["select-varied"] = SelectionTables.Varied,
    ["select-null"] = SelectionTables.Nulls,
    ["select-hiv"] = SelectionTables.Hiv,
    ["select-populations"] = SelectionTables.Populations,
    ["select-locus"] = SelectionTables.Locus,
    ["select-time"] = setup => ProcessTables.BesideTuning(setup, "select"),
    ["signal"] = SignalTables.Planted,
    ["signal-peers"] = SignalTables.Peers,
    ["signal-hard"] = SignalTables.Hard,
    ["signal-null"] = SignalTables.Nulls,
    ["signal-time"] = setup => ProcessTables.BesideTuning(setup, "signal"),
    ["designs-learned"] = PlanTables.Designs,
    ["plan"] = PlanTables.Planted,
    ["plan-spans"] = PlanTables.Spans,
    ["plan-hard"] = PlanTables.Hard,
    ["plan-real"] = PlanTables.Real,
    ["plan-time"] = ColumnTables.LearnedTimes,
    ["splitter"] = ReadingTables.Splitter,
    ["reading"] = ReadingTables.Growth,
    ["cold"] = ProcessTables.Cold,
    ["memory"] = ProcessTables.Memory,
};

var chosen = new Argument<string[]>("tables") { Description = "The tables to print (default: all).", Arity = ArgumentArity.ZeroOrMore };
chosen.AcceptOnlyFromAmong([.. tables.Keys]);
var data = new Option<DirectoryInfo?>("--data") { Description = "The folder of the real data sets, such as riboflavin.csv, mice_bmi.csv.gz and dexter.libsvm, each with its response first. Without it they are left out." };
var peer = new Option<string?>("--peer") { Description = "NAME=PROGRAM: a SLOPE solver to compare with. Peer.cs says what it is given." };
var lassoPeer = new Option<string?>("--lasso-peer") { Description = "NAME=PROGRAM: a lasso solver to compare with, on dense least squares." };
var equalAccuracy = new Option<bool>("--equal-accuracy") { Description = "Also time glmnet's paths at the threshold that gives them a gap of 1e-6." };
var seed = new Option<int>("--seed") { Description = "The seed of the simulated workloads of paths.", DefaultValueFactory = _ => 1 };
var tool = new Option<string>("--tool") { Description = "The slope command to time as a cold process.", DefaultValueFactory = _ => "slope" };
var only = new Option<string>("--only") { Description = "Run only the workloads whose name contains this.", DefaultValueFactory = _ => "" };
var patience = new Option<int>("--patience") { Description = "Seconds after which a peer is stopped.", DefaultValueFactory = _ => 60 };
var runs = new Option<int>("--runs") { Description = "The runs of each simulation of selection, of the signal or of a plan.", DefaultValueFactory = _ => 100 };
var splits = new Option<int>("--splits") { Description = "The sets of outer folds in the tables of prediction.", DefaultValueFactory = _ => 5 };
var cpu = new Option<bool>("--cpu-time") { Description = "Time single-threaded work by CPU time, for a machine that is busy." };
var child = new Option<string?>("--memory-job") { Hidden = true };

var root = new RootCommand("Times Slope beside its peers, and prints Markdown tables.") { chosen, data, peer, lassoPeer, equalAccuracy, seed, tool, only, patience, runs, splits, cpu, child };
root.SetAction(parsed =>
{
    if (parsed.GetValue(child) is { } job)
    {
        ProcessTables.RunMemoryJob(job);
        return;
    }

    var clock = new Clock(parsed.GetValue(cpu));
    var limit = TimeSpan.FromSeconds(parsed.GetValue(patience));
    var setup = new Setup(clock, parsed.GetValue(data), parsed.GetRequiredValue(only), parsed.GetRequiredValue(tool), parsed.GetValue(runs), parsed.GetValue(splits), Peer.Glmnet(clock, limit), Peer.Parse(parsed.GetValue(peer), limit))
    {
        Lasso = Peer.Parse(parsed.GetValue(lassoPeer), limit),
        EqualAccuracy = parsed.GetValue(equalAccuracy),
        Seed = parsed.GetValue(seed),
    };
    foreach (string name in parsed.GetValue(chosen) is [_, ..] names ? names : [.. tables.Keys])
    {
        tables[name](setup);
    }
});
return root.Parse(args).Invoke();
