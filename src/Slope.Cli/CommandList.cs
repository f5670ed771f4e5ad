namespace Slope.Cli;

internal static class CommandList
{
    /// <summary>The commands, in the order that the help shows them.</summary>
    public static SlopeCommand[] All() =>
    [
        new FitCommand(),
        new SignalCommand(),
        new SelectCommand(),
        new PlanCommand(),
        new PathCommand(),
        new PredictCommand(),
        new ExportCommand(),
        new TheoryCommand(),
        new SimulateCommand(),
        new TradeoffCommand(),
        new DesignCommand(),
        new ReproduceCommand(),
    ];
}
