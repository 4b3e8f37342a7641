namespace Pdes.Kernel;

/// <summary>Converts an enum's values by the names of its members.</summary>
sealed class EnumConversion
{
    readonly Dictionary<Int128, Int128> values = [];
    readonly Shape stored, current;
    readonly bool wasSigned, isSigned, keepsNumbers;

    /// <exception cref="MisfitException">A member is not accounted for.</exception>
    public EnumConversion(Shape stored, Shape current, List<string> changes)
    {
        this.stored = stored;
        this.current = current;
        wasSigned = Numbers.IsSigned(stored.Item!.Name);
        isSigned = Numbers.IsSigned(current.Item!.Name);
        var renames = new Renames(stored, current);
        foreach ((string name, Int128 old) in stored.Members)
        {
            if (SuccessorOf(name, renames) is not { } successor) continue;
            if (successor != name) changes.Add($"{current.Name}.{successor} was {name}");
            Int128 now = current.Members[successor];
            if (values.TryAdd(old, now) || values[old] == now) continue;
            throw new MisfitException($"{current.Name}.{name} shared its number with another member, so the two "
                + "cannot be told apart. Give them one number again.");
        }

        keepsNumbers = stored.Members.Values.All(old => values.TryGetValue(old, out Int128 now) && now == old);
        if (!keepsNumbers) changes.Add($"the members of {current.Name} are renumbered");
        if (stored.Item.Name != current.Item.Name) changes.Add($"{current.Name} is now kept as {current.Item.Name}");
    }

    public void Convert(ReadOnlySpan<byte> from, Span<byte> to, MigratedMemory memory)
    {
        Int128 old = Numbers.Read(from, wasSigned);
        if (ValueOf(old) is { } now && Numbers.TryWrite(to, now, isSigned)) return;
        string held = stored.Members.FirstOrDefault(member => member.Value == old).Key ?? $"{old}";
        throw new MisfitException($"it holds the value {held} of {current.Name}, which has no member for that now. "
            + "Keep the member and its number, or let the struct that holds it implement IMigrates.");
    }

    /// <summary>Null if it is dropped.</summary>
    string? SuccessorOf(string name, Renames renames)
    {
        string? successor = renames.SuccessorOf(name);
        bool IsHeirTo(string other) => other != name && renames.SuccessorOf(other) == successor;
        bool isDisplaced = Declarations.Drops(current.Type!, name) && stored.Members.Keys.Any(IsHeirTo);
        if (successor is not null && !isDisplaced) return successor;
        if (Declarations.Drops(current.Type!, name)) return null;
        throw new MisfitException($"it has {current.Name}.{name}, which is gone. Mark the member that takes its place "
            + $"[Formerly(\"{name}\")], or {current.Name} [Dropped(\"{name}\")] if no state holds it.");
    }

    Int128? ValueOf(Int128 old)
    {
        if (values.TryGetValue(old, out Int128 now)) return now;
        if (keepsNumbers || (old == 0 && !stored.Members.ContainsValue(0))) return old;
        if (current.Kind != ShapeKind.Flags) return null;
        Int128 covered = 0;
        foreach ((Int128 oldBits, Int128 newBits) in values)
        {
            if (!Int128.IsPow2(oldBits) || (old & oldBits) == 0) continue;
            covered |= oldBits;
            now |= newBits;
        }

        return covered == old ? now : null;
    }
}
