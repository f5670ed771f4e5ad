using Microsoft.FSharp.Core;

namespace Slope.Data;

/// <summary>A data file's contents, and what was guessed on the way.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class ReadResult
{
    internal ReadResult(Reading reading, Dataset dataset, IReadOnlyList<int> droppedRows)
    {
        Dataset = dataset;
        Notices = reading.Notices;
        Warnings = reading.Warnings;
        DroppedRows = droppedRows;
    }

    /// <summary>The rows that were kept, in the file's order.</summary>
    public Dataset Dataset { get; }

    /// <summary>One line for each guess, with the option that overrides it.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>Reasons to doubt the result, such as new rows in another unit than the model's. Healthy files have none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The name of each of the file's samples, dropped ones too, if it holds genotypes, was transposed or joined, or <see cref="ReadOptions.NameSamples"/> is set.</summary>
    public IReadOnlyList<string>? Samples => Names?.Names;

    /// <summary>The family of each of <see cref="Samples"/>, which is PLINK's FID, if the file has them.</summary>
    public IReadOnlyList<string>? Families => Names?.Families;

    /// <summary>If genotypes were read for a model: how much of its score they cover.</summary>
    public VariantCoverage? Variants { get; internal init; }

    /// <summary>The positions, from 0 and ascending, of the file's data rows that were left out for a missing cell or a missing row of phenotypes.</summary>
    public IReadOnlyList<int> DroppedRows { get; }

    /// <summary>Each kept row's fold, numbered from 0, if <see cref="ReadOptions.FoldColumn"/> was given.</summary>
    public IReadOnlyList<int>? Folds { get; internal init; }

    internal SampleNames? Names { get; init; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(Dataset.ToString(), [.. Printing.FirstLines(Notices, "notice"), .. Printing.Warnings(Warnings)]);
}
