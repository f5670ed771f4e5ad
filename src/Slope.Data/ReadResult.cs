namespace Slope.Data;

/// <summary>A data file's contents, and what was guessed on the way.</summary>
public sealed class ReadResult
{
    internal ReadResult(Dataset dataset, IReadOnlyList<string> notices, IReadOnlyList<int> droppedRows, IReadOnlyList<int>? folds = null)
    {
        Dataset = dataset;
        Notices = notices;
        DroppedRows = droppedRows;
        Folds = folds;
    }

    /// <summary>The rows that were kept, in the file's order.</summary>
    public Dataset Dataset { get; }

    /// <summary>One line for each guess, with the option that overrides it.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The positions, from 0 and ascending, of the file's data rows that were left out for a missing cell.</summary>
    public IReadOnlyList<int> DroppedRows { get; }

    /// <summary>Each kept row's fold, numbered from 0, if <see cref="ReadOptions.FoldColumn"/> was given.</summary>
    public IReadOnlyList<int>? Folds { get; }
}
