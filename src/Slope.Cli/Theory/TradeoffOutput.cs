namespace Slope.Cli;

/// <summary>Trade-off curves as JSON and as text, with each point's region at an FDP if one is asked about.</summary>
internal sealed class TradeoffOutput(TradeoffCurves curves, double? askedFdp)
{
    private readonly string[]? regions = askedFdp is { } fdp ? [.. curves.Points.Select(point => Choices.Spell(point.RegionAt(fdp)))] : null;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteNumberOrNull("lassoLimit", curves.LassoLimit);
        json.WriteNumberOrNull("donohoTannerLimit", curves.DonohoTannerLimit);
        json.WriteNumberOrNull("criticalSparsity", curves.CriticalSparsity);
        json.WriteObjects("points", curves.Points.Index(), point =>
        {
            WritePoint(json, point.Item);
            if (regions is not null)
            {
                json.WriteString("region", regions[point.Index]);
            }
        });
    }

    /// <summary>Writes the table. <paramref name="fixedSetting"/> is null over all priors.</summary>
    public void WriteText(TextWriter output, string? fixedSetting)
    {
        output.WriteLine(fixedSetting is null
            ? $"Least FDP over all priors, at epsilon {Printing.Number(curves.Epsilon)} and delta {Printing.Number(curves.Delta)}\n"
            : $"Least FDP at {fixedSetting}\n");
        string[] extra = fixedSetting is not null ? ["MSE lasso", "MSE two-level", "MSE general"] : regions is not null ? [$"reaching FDP {Printing.Number(askedFdp)}"] : [];
        Display.Table(output, ["TPP", "lasso", "two-level", "general bound", "zero-threshold", .. extra], curves.Points.Select(Row));
        output.WriteLine($"\n{TheorySummary.LassoLimit(curves.LassoLimit, isOverAllPriors: fixedSetting is null)}");
    }

    private static void WritePoint(Utf8JsonWriter json, TradeoffPoint point)
    {
        json.WriteNumberOrNull("tpp", point.Tpp);
        WriteFamilies(json, point, frontier => frontier.Fdp);
        json.WriteNumberOrNull("zeroThreshold", point.TwoLevel.ZeroThreshold);
        json.WriteStartObject("zeroThresholds");
        WriteFamilies(json, point, frontier => frontier.ZeroThreshold);
        json.WriteEndObject();
        if (point.Witness is { } witness)
        {
            json.WriteNumberOrNull("generalUpper", point.GeneralUpper);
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
        json.WriteNumberOrNull("lasso", point.Lasso is { } lasso ? read(lasso) : null);
        json.WriteNumberOrNull("twoLevel", read(point.TwoLevel));
        json.WriteNumberOrNull("general", read(point.General));
    }

    private static void WriteWitness(Utf8JsonWriter json, TradeoffWitness witness)
    {
        json.WriteStartObject("attainedBy");
        json.WriteString("prior", $"atoms:{string.Join(',', witness.Atoms.Select(atom => FormattableString.Invariant($"{atom.Value}@{atom.Probability}")))}");
        json.WriteNumberOrNull("sigma", 0);
        json.WriteNumberOrNull("lambda", witness.Penalty.Lambda);
        json.WriteNumberOrNull("ratio", witness.Penalty.Ratio);
        json.WriteNumberOrNull("split", witness.Penalty.Split?.Share);
        json.WriteNumberOrNull("alpha1", witness.Alpha1);
        json.WriteNumberOrNull("sharedMagnitude", witness.SharedMagnitude);
        json.WriteEndObject();
    }

    private string[] Row(TradeoffPoint point, int index)
    {
        double?[] numbers = [point.Lasso?.Fdp, point.TwoLevel.Fdp, point.General.Fdp, point.TwoLevel.ZeroThreshold];
        double?[] errors = point.Witness is null ? [point.Lasso?.Mse, point.TwoLevel.Mse, point.General.Mse] : [];
        string[] region = regions is null ? [] : [regions[index]];
        return [Printing.Number(point.Tpp, 10), .. numbers.Concat(errors).Select(number => Printing.Number(number)), .. region];
    }
}
