using System.Runtime.CompilerServices;
using Slope.Reports;

namespace Slope.Cli;

/// <summary>
/// A report that was asked for. No type of Slope.Reports shows in the public signatures, and nothing is inlined, so a run
/// without a report never loads that assembly.
/// </summary>
internal sealed class ReportFile(string path, string command, CancellationToken cancellation)
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(Dataset data, FitOutcome outcome) =>
        Save(Report.OfFit(data, outcome.Model, new FitExtras { Tuning = outcome.Tuning, Assessment = outcome.Assessment, Inference = outcome.Inference, Signal = outcome.Signal, Fdr = outcome.Fdr, HowToFitSmaller = outcome.Tuning?.Smaller is { } smaller ? ValidationSummary.HowToFit(smaller) : null }, cancellation));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SlopePath fits, SignalResult? signal) => Save(signal is null ? Report.OfPath(fits) : Report.OfPathRates(fits, signal));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SignalResult signal) => Save(Report.OfSignal(signal));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SelectionResult result) => Save(Report.OfSelection(result));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(StudyPlan plan, IReadOnlyList<int> sizes, PlanGoal? goal) => Save(Report.OfPlan(plan, sizes, goal));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, TheoryPrediction prediction, int threads) => Save(Report.OfPrediction(setting, prediction, threads, cancellation));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, SimulationResult result, int threads) => Save(Report.OfSimulation(setting, result, threads, cancellation));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TradeoffCurves curves, TheorySetting? setting, double? fdp, int threads) => Save(Report.OfTradeoff(curves, setting, fdp, threads, cancellation));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, DesignGoal goal, PenaltyDesign design, int threads) => Save(Report.OfDesign(setting, goal, design, threads, cancellation));

    private void Save(Report report) => AtomicFile.WriteText(path, FlagNames.Translate(report.ToHtml(command)));
}
