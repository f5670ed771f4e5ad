namespace Slope.Cli;

/// <summary>A command line that cannot be carried out as written.</summary>
internal sealed class UsageException(string message) : Exception(message);
