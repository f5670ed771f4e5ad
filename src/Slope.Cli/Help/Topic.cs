namespace Slope.Cli;

/// <summary>The headings of a command's options, in the order that the help shows them.</summary>
internal enum Topic
{
    MostUsed,
    Goal,
    Size,
    Signal,
    Columns,
    Response,
    Model,
    Penalty,
    OtherShapes,
    Tuning,
    Path,
    Inference,
    Selection,
    Simulation,
    Survival,
    Genetics,
    Statistics,
    Layout,
    Solver,
    Running,
    Output,
}

/// <summary>Options that the help shows under one heading. A command's groups of the same topic are joined.</summary>
internal sealed record OptionGroup(Topic Topic, params Option[] Options)
{
    public static string Heading(Topic topic) => topic switch
    {
        Topic.MostUsed => "Main options",
        Topic.Goal => "The goal",
        Topic.Size => "The size of the problem",
        Topic.Signal => "The signal (the true effects)",
        Topic.Columns => "Columns and missing values",
        Topic.Response => "The response",
        Topic.Model => "The model",
        Topic.Penalty => "The penalty",
        Topic.OtherShapes => "Penalties other than two levels",
        Topic.Tuning => "Tuning by cross-validation",
        Topic.Path => "The grid of lambda",
        Topic.Inference => "False discoveries and intervals",
        Topic.Selection => "Clusters of correlated features",
        Topic.Simulation => "The simulation",
        Topic.Survival => "Survival times (the Cox model)",
        Topic.Genetics => "Genotypes and gene expression",
        Topic.Statistics => "Summary statistics",
        Topic.Layout => "The file's layout, if Slope guesses it wrongly",
        Topic.Solver => "The solver",
        Topic.Running => "Running",
        Topic.Output => "Output",
        _ => throw Choices.Undefined(topic),
    };
}
