namespace Pdes.Routines;

/// <summary>
/// Thrown at the <c>await</c> of an entity that has been interrupted or preempted. If nothing catches it, the run
/// fails.
/// </summary>
public sealed class InterruptException : Exception
{
    internal InterruptException(int cause, Part? preemptedFrom)
    {
        Cause = cause;
        PreemptedFrom = preemptedFrom;
    }

    /// <summary>The number that was given to <c>Interrupt</c>; 0 for a preemption.</summary>
    public int Cause { get; }

    /// <summary>The pool that has been taken away; null for a plain interrupt.</summary>
    public Part? PreemptedFrom { get; }

    public override string Message =>
        $"a routine was {(PreemptedFrom is { } pool ? $"preempted from {pool}" : "interrupted")}, "
        + "and did not expect it. Put Try around what it waits for, or catch InterruptException";
}
