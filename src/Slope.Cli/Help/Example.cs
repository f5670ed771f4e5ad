namespace Slope.Cli;

/// <summary>A common job, and the command line that does it, without the leading "slope".</summary>
internal sealed record Example(string Job, string Line);
