namespace Slope.Cli;

/// <summary>What the commands that learn the signal share.</summary>
internal static class SignalLearning
{
    public const string Title = "Learning the signal";

    /// <param name="opening">The first words of the help.</param>
    public static Option<int?> IterationsFlag(string opening) =>
        Flags.Whole("--iterations", "N", $"{opening} iterations of each chain that learns the signal (default: until the chains agree, within a budget).", least: SignalOptions.FewestIterations);

    /// <summary>The signal that goes with a model. If these data have none, a note says why.</summary>
    public static SignalResult? Beside(Terminal terminal, SlopeModel model, Dataset data, SignalOptions run)
    {
        (SignalResult? signal, string? reason) = terminal.WithProgress(Title, progress => SlopeSignal.Beside(model, data, run, progress, terminal.Cancellation));
        if (signal is null)
        {
            terminal.Note($"The FDP and the TPP are not estimated. {reason}");
        }
        else
        {
            Warn(terminal, signal);
        }

        return signal;
    }

    /// <summary>Prints one JSON object, with the signal that it rests on if that was learned.</summary>
    public static void WriteJson(this Terminal terminal, Action<Utf8JsonWriter> writeMembers, SignalResult? learned) => terminal.WriteJson(json =>
    {
        writeMembers(json);
        SignalOutput.WriteLearned(json, learned);
    });

    public static void Warn(Terminal terminal, SignalResult signal)
    {
        terminal.Warn(signal.Warnings);
        if (signal.Observations > signal.Schema.Rows)
        {
            terminal.Note($"For two classes, whole weights count as repeated rows, so the signal rests on {Printing.Whole(signal.Observations)} observations. If they are only relative, divide them by their largest.");
        }

        if (!signal.Converged)
        {
            terminal.Note($"--iterations {4L * signal.Iterations} runs the chains four times as long.");
        }
    }
}
