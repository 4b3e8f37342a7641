using System.Collections.Immutable;
using System.Text;

namespace Pdes.Hosting;

/// <summary>What the answers of all studies have.</summary>
public abstract class StudyAnswer
{
    readonly Saved saved;

    private protected StudyAnswer(Saved saved, Status status, string[] notes)
    {
        this.saved = saved;
        IsComplete = status == Status.Completed;
        Notes = [.. notes];
    }

    /// <summary>False if <see cref="SimulationOptions.MaxWall"/> stopped the study.</summary>
    public bool IsComplete { get; }

    public ImmutableArray<string> Notes { get; }

    /// <summary>What the command prints with <c>--json</c>, which has all that was tried.</summary>
    public string ToJson() => Encoding.UTF8.GetString(saved.ToJson());
}
