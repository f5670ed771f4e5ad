namespace Slope;

/// <summary>
/// What a study of one size would find. Each figure is a median with a 90% range, which covers the doubt about the signal, the error
/// of the forecast, and the luck of that one study.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class StudyForecast
{
    private readonly Core.Planning.StudyForecast value;

    internal StudyForecast(Core.Planning.StudyForecast value) => this.value = value;

    /// <summary>The rows of the whole study.</summary>
    public int Rows => value.Rows;

    /// <summary>The discoveries of <see cref="SlopeSelection.Select"/>, true and false.</summary>
    public CredibleInterval Discoveries => new(value.Discoveries);

    /// <summary>The share of the signals that those hold.</summary>
    public CredibleInterval Power => new(value.Power);

    /// <summary>The share that a tuned fit explains in as many new rows, of the variance that the kept features leave.</summary>
    public CredibleInterval Explained => new(value.Explained);

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>The rows at which a study reaches a goal, to two digits. Null means that no number is enough.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class RowsNeeded
{
    private readonly Core.Planning.RowsNeeded value;

    internal RowsNeeded(Core.Planning.RowsNeeded value) => this.value = value;

    /// <summary>The rows that give an even chance.</summary>
    public int? Estimate => value.Estimate.ToNullable();

    /// <summary>The rows that give a chance of 5%.</summary>
    public int? Lower => value.Lower.ToNullable();

    /// <summary>The rows that give a chance of 95%.</summary>
    public int? Upper => value.Upper.ToNullable();

    /// <summary>
    /// False if the pilot cannot tell, because it shows no signal or the estimate lies beyond <see cref="StudyPlan.Limit"/>. The numbers are
    /// then only guesses. It is always true for a signal that was given.
    /// </summary>
    public bool IsKnown => value.IsKnown;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
