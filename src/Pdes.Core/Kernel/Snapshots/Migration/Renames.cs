namespace Pdes.Kernel;

/// <summary>
/// Follows the fields or members of a stored shape to their names in this build. A checkpoint has the
/// <see cref="FormerlyAttribute"/> marks of the build that wrote it, so that no mark is applied twice.
/// </summary>
sealed class Renames
{
    readonly Dictionary<string, string> successors = [];
    readonly Shape stored, current;

    /// <exception cref="MisfitException">The marks can be read in two ways.</exception>
    public Renames(Shape stored, Shape current)
    {
        this.stored = stored;
        this.current = current;
        var claims = new Dictionary<string, List<string>>();
        foreach (string name in current.PartNames)
            if (ClaimsOf(name) is [_, ..] claimed) claims[name] = claimed;

        // A part with one claim goes first, which may settle another's.
        while (claims.Count > 0)
        {
            (string name, List<string> claimed) = claims.MinBy(claim => claim.Value.Count);
            claims.Remove(name);
            foreach (string old in claimed)
            {
                successors[old] = name;
                foreach ((string rival, List<string> others) in claims)
                    if (others.Remove(old) && others.Count == 0) throw Contested(old, name, rival);
            }
        }

        foreach (string name in current.PartNames.Where(stored.HasPart)) successors.TryAdd(name, name);
    }

    /// <summary>Null if it has none. Several may have the same.</summary>
    public string? SuccessorOf(string old) => successors.GetValueOrDefault(old);

    /// <summary>The stored parts that its marks make it; none if they say nothing of this checkpoint.</summary>
    List<string> ClaimsOf(string name)
    {
        string[] named = [.. current.FormerNamesOf(name).Where(stored.HasPart)];
        if (stored.HasPart(name))
        {
            string[] applied = stored.FormerNamesOf(name);
            List<string> fresh = [.. named.Except(applied)];
            return fresh.Count == 0 && named.Length > 0 ? [name] : fresh;
        }

        // Of a part that was renamed twice, the checkpoint may know the first step.
        List<string> latest = [.. named.Except(named.SelectMany(stored.FormerNamesOf))];
        return latest.Count > 0 ? latest : [.. named];
    }

    MisfitException Contested(string old, string one, string other) => new(
        $"its {current.Name}.{old} could now be {one} or {other}. Keep [Formerly(\"{old}\")] on one at most. "
        + "To use a name again, first resume with the fields as they were, but without their [Formerly] marks.");
}
