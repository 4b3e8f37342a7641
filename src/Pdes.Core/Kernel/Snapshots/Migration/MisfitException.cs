namespace Pdes.Kernel;

/// <summary>Saved state does not fit this build of the model. The message says where, and what to do.</summary>
sealed class MisfitException(string message) : Exception(message)
{
    public const string SameProcesses = "Build must add the same LPs in the same order as it did.";

    public static MisfitException OtherCount(long stored, int count) =>
        new($"it has {stored} LPs, and the model now has {count}. {SameProcesses}");
}
