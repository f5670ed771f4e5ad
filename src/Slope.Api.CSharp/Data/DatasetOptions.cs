namespace Slope;

/// <summary>What a <see cref="Dataset"/> holds beside its features and response.</summary>
public sealed record DatasetOptions
{
    /// <summary>A distinct name for each feature. Without them the names are "1", "2", and so on.</summary>
    public IReadOnlyList<string>? FeatureNames { get; init; }

    /// <summary>The name of the response.</summary>
    public string? TargetName { get; init; }

    /// <summary>Several numeric responses that share the features, in place of the one response, which is then null. They are fitted together by least squares.</summary>
    public IReadOnlyList<double[]>? Responses { get; init; }

    /// <summary>A distinct name for each of <see cref="Responses"/>. Without them the names are "y1", "y2", and so on.</summary>
    public IReadOnlyList<string>? ResponseNames { get; init; }

    /// <summary>A weight for each row. A whole weight counts as that many copies of the row, and 0 as none.</summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>A known term of each row's linear predictor, such as the logarithm of an exposure.</summary>
    public IReadOnlyList<double>? Offsets { get; init; }

    /// <summary>The name of the offsets, by which a saved model finds them in new data.</summary>
    public string? OffsetName { get; init; }

    /// <summary>Each row's place in time, if the rows are a series. Tuning then predicts each fold from earlier rows only.</summary>
    public IReadOnlyList<double>? Order { get; init; }

    /// <summary>For a Cox model, whose response is a time: whether each row had its event then, or was censored.</summary>
    public IReadOnlyList<bool>? Events { get; init; }

    /// <summary>For a Cox model: the time at which each row comes under risk, which must be before its own time.</summary>
    public IReadOnlyList<double>? Entries { get; init; }

    /// <summary>For a Cox model: the stratum of each row. Each stratum has its own baseline hazard.</summary>
    public IReadOnlyList<string>? Strata { get; init; }

    /// <summary>The name of the strata, by which a saved model finds them in new data.</summary>
    public string? StrataName { get; init; }

    /// <summary>The names of the classes, when the response holds indices into them. Of two, the last is the positive one.</summary>
    public IReadOnlyList<string>? ClassLabels { get; init; }

    /// <summary>The categorical columns whose indicators are among the features.</summary>
    public IReadOnlyList<Category>? Categories { get; init; }

    /// <summary>The names of features, or of categorical columns, that no fit penalizes, as if each were in <see cref="FitOptions.Keep"/>.</summary>
    public IReadOnlyList<string>? Covariates { get; init; }

    /// <summary>Whether NaN marks a missing feature, which each fit and each fold fills with the mean of its own rows.</summary>
    public bool FillMissingWithMeans { get; init; }

    /// <summary>What marked a missing cell in the file, if not the usual texts. New rows are read with the same.</summary>
    internal IReadOnlyList<string>? MissingMarkers { get; init; }

    internal string? EventName { get; init; }

    /// <summary>How each feature's numbers were written.</summary>
    internal Notation[]? Notations { get; init; }

    internal Notation OffsetNotation { get; init; }

    /// <summary>Where a row is in the file that it came from.</summary>
    internal Func<int, string>? RowName { get; init; }
}
