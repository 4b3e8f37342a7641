namespace Pdes.Modeling;

/// <summary>
/// The name that a field, an enum's member or a model's tally had in an earlier build, whose checkpoints are to resume.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Parameter, AllowMultiple = true)]
public sealed class FormerlyAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>A field of an LP, an item or a message that the checkpoints of an earlier build may lack.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Parameter)]
public sealed class AddedAttribute : Attribute
{
    /// <summary>It then starts at its type's default, whatever its initialiser says.</summary>
    public AddedAttribute()
    {
    }

    /// <summary>It then starts at this number, flag or member of an enum.</summary>
    public AddedAttribute(object value) => Value = value;

    public object? Value { get; }
}

/// <summary>
/// A field that the struct had in an earlier build, and whose saved value is to be thrown away. On an enum, a former
/// member that no saved state holds.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Enum, AllowMultiple = true)]
public sealed class DroppedAttribute(string name) : Attribute
{
    public string Name => name;
}
