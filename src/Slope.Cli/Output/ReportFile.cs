using System.Runtime.CompilerServices;
using Slope.Reports;

namespace Slope.Cli;

/// <summary>
/// A report that was asked for. No type of Slope.Reports shows in these signatures, and nothing is inlined, so a run
/// without a report never loads that assembly.
/// </summary>
internal sealed class ReportFile(string path, string command, CancellationToken cancellation)
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(Dataset data, FitOutcome outcome) =>
        Report.OfFit(data, outcome.Model, new FitExtras { Tuning = outcome.Tuning, Assessment = outcome.Assessment, Inference = outcome.Inference, Signal = outcome.Signal, Fdr = outcome.Fdr }, cancellation).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SlopePath fits, SignalResult? signal) => (signal is null ? Report.OfPath(fits) : Report.OfPathRates(fits, signal)).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SignalResult signal) => Report.OfSignal(signal).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(SelectionResult result) => Report.OfSelection(result).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(StudyPlan plan, IReadOnlyList<int> sizes, PlanGoal? goal) => Report.OfPlan(plan, sizes, goal).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, TheoryPrediction prediction, int threads) => Report.OfPrediction(setting, prediction, threads, cancellation).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, SimulationResult result, int threads) => Report.OfSimulation(setting, result, threads, cancellation).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TradeoffCurves curves, TheorySetting? setting, double? fdp, int threads) => Report.OfTradeoff(curves, setting, fdp, threads, cancellation).Save(path, command);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Write(TheorySetting setting, DesignGoal goal, PenaltyDesign design, int threads) => Report.OfDesign(setting, goal, design, threads, cancellation).Save(path, command);
}
