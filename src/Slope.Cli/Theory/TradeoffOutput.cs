using System.Text.Json;
using static Slope.Cli.PredictionOutput;

namespace Slope.Cli;

/// <summary>Trade-off curves as JSON and as text, with each point's region at an FDP if one is asked about.</summary>
internal sealed class TradeoffOutput(TradeoffCurves curves, double? askedFdp)
{
    private readonly string[]? regions = askedFdp is { } fdp ? [.. curves.Points.Select(point => Choices.Spell(point.RegionAt(fdp)))] : null;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteNumber(json, "lassoLimit", curves.LassoLimit);
        WriteNumber(json, "donohoTannerLimit", curves.DonohoTannerLimit);
        WriteNumber(json, "criticalSparsity", curves.CriticalSparsity);
        json.WriteStartArray("points");
        foreach ((int index, TradeoffPoint point) in curves.Points.Index())
        {
            json.WriteStartObject();
            WritePoint(json, point);
            if (regions is not null)
            {
                json.WriteString("region", regions[index]);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>Writes the table. <paramref name="fixedSetting"/> is null over all priors.</summary>
    public void WriteText(TextWriter output, string? fixedSetting)
    {
        output.WriteLine(fixedSetting is null
            ? $"Least FDP over all priors, at epsilon {Display.Number(curves.Epsilon)} and delta {Display.Number(curves.Delta)}\n"
            : $"Least FDP at {fixedSetting}\n");
        string[] extra = fixedSetting is not null ? ["MSE lasso", "MSE two-level", "MSE general"] : regions is not null ? [$"reaching FDP {Display.Number(askedFdp)}"] : [];
        Display.Table(output, ["TPP", "lasso", "two-level", "general bound", "zero-threshold", .. extra], curves.Points.Select(Row));
        output.WriteLine((curves.LassoLimit, fixedSetting) switch
        {
            (null, _) => "\nThe lasso's TPP has no limit below 1 here.",
            (var limit, null) => $"\nThe lasso stops at a TPP of {Display.Number(limit)}, the Donoho-Tanner limit.",
            (var limit, _) => $"\nThe lasso stops at a TPP of {Display.Number(limit)} for this prior.",
        });
    }

    private static void WritePoint(Utf8JsonWriter json, TradeoffPoint point)
    {
        WriteNumber(json, "tpp", point.Tpp);
        WriteFamilies(json, point, frontier => frontier.Fdp);
        WriteNumber(json, "zeroThreshold", point.TwoLevel.ZeroThreshold);
        json.WriteStartObject("zeroThresholds");
        WriteFamilies(json, point, frontier => frontier.ZeroThreshold);
        json.WriteEndObject();
        if (point.Witness is { } witness)
        {
            WriteNumber(json, "generalUpper", point.GeneralUpper);
            WriteWitness(json, witness);
        }
        else
        {
            json.WriteStartObject("mse");
            WriteFamilies(json, point, frontier => frontier.Mse);
            json.WriteEndObject();
        }
    }

    private static void WriteFamilies(Utf8JsonWriter json, TradeoffPoint point, Func<Frontier, double?> read)
    {
        WriteNumber(json, "lasso", point.Lasso is { } lasso ? read(lasso) : null);
        WriteNumber(json, "twoLevel", read(point.TwoLevel));
        WriteNumber(json, "general", read(point.General));
    }

    private static void WriteWitness(Utf8JsonWriter json, TradeoffWitness witness)
    {
        json.WriteStartObject("attainedBy");
        json.WriteString("prior", $"atoms:{string.Join(',', witness.Atoms.Select(atom => FormattableString.Invariant($"{atom.Value}@{atom.Probability}")))}");
        WriteNumber(json, "sigma", 0);
        WriteNumber(json, "lambda", witness.Penalty.Lambda);
        WriteNumber(json, "ratio", witness.Penalty.Ratio);
        WriteNumber(json, "split", witness.Penalty.Split?.Share);
        WriteNumber(json, "alpha1", witness.Alpha1);
        WriteNumber(json, "sharedMagnitude", witness.SharedMagnitude);
        json.WriteEndObject();
    }

    private string[] Row(TradeoffPoint point, int index)
    {
        double?[] numbers = [point.Lasso?.Fdp, point.TwoLevel.Fdp, point.General.Fdp, point.TwoLevel.ZeroThreshold];
        double?[] errors = point.Witness is null ? [point.Lasso?.Mse, point.TwoLevel.Mse, point.General.Mse] : [];
        string[] region = regions is null ? [] : [regions[index]];
        return [Display.Number(point.Tpp, 10), .. numbers.Concat(errors).Select(number => Display.Number(number)), .. region];
    }
}
