namespace Slope.Tests;

/// <summary>A test of signals, pipes or permissions, which Windows does not have in this form.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs a Unix system." : null;
}
