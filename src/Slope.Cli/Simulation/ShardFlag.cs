namespace Slope.Cli;

/// <summary>The --shard option of the commands that run long studies, and what a shard prints.</summary>
internal static class ShardFlag
{
    public static Option<Shard?> Create(string folder = "--out") =>
        Flags.Parsed<Shard?>("--shard", "I/N", $"Compute only part I of N (from 1) into {folder}. The same command without --shard merges the parts.", Parse);

    /// <summary>A shard needs its folder, and writes none of the command's outputs.</summary>
    public static void Check(ParseResult parsed, Terminal terminal, Option<Shard?> shard, Option<string?> folder, IEnumerable<Symbol> outputs)
    {
        if (parsed.GetValue(shard) is null)
        {
            return;
        }

        if (parsed.GetValue(folder) is null)
        {
            throw new UsageException($"--shard needs {folder.Name}, a folder that all of the shards share.");
        }

        if (Flags.Given(parsed, outputs).ToArray() is [_, ..] given)
        {
            terminal.Note($"A shard has no result, so {string.Join(" and ", given)} will be written by the run without --shard.");
        }
    }

    /// <summary>A shard has no result of its own, so it prints what it did. The noun names one task.</summary>
    public static void Write(Terminal terminal, Shard shard, ShardResult result, string noun, bool asJson)
    {
        if (asJson)
        {
            terminal.WriteJson(json =>
            {
                json.WriteString("shard", shard.ToString());
                json.WriteNumber("computed", result.Computed);
                json.WriteNumber("reused", result.Reused);
            });
        }
        else
        {
            terminal.Out.WriteLine($"Shard {shard}: {Printing.Count(result.Computed, noun)} computed, and {result.Reused} already saved.");
        }

        terminal.Note(result.Missing == 0
            ? "Every shard is done. The same command without --shard merges them."
            : $"Other shards have {Printing.Count(result.Missing, noun)} left. The same command without --shard computes what is left, and merges all.");
    }

    private static Shard Parse(string text) =>
        text.Split('/') is [var part, var all] && (Flags.ParseWhole(part, int.MinValue), Flags.ParseWhole(all, 1)) is ( >= 1 and var number, var count) && number <= count
            ? new Shard(number, count)
            : throw new FormatException($"'{text}' is not a shard. Write I/N with I from 1 to N, as in 2/8.");
}
