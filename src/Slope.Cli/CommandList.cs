namespace Slope.Cli;

/// <summary>The commands that answer one of the user's questions.</summary>
internal sealed record CommandGroup(string Question, params SlopeCommand[] Commands);

internal static class CommandList
{
    /// <summary>The commands, in the order that the help shows them.</summary>
    public static CommandGroup[] Groups() =>
    [
        new("How do I predict a column from the others?", new FitCommand(), new PredictCommand(), new ExportCommand()),
        new("Which features matter, and can I trust them?", new SelectCommand(), new SignalCommand(), new PathCommand()),
        new("How many rows do I need, and which penalty?", new PlanCommand(), new DesignCommand()),
        new("What does the theory predict, and does it hold?", new TheoryCommand(), new TradeoffCommand(), new SimulateCommand(), new ReproduceCommand()),
    ];

    public static IEnumerable<SlopeCommand> All() => Groups().SelectMany(group => group.Commands);
}
