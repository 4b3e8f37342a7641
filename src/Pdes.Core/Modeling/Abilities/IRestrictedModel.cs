namespace Pdes.Modeling;

/// <summary>A model whose scenario uses something that the statistical protocols cannot take.</summary>
public interface IRestrictedModel
{
    /// <summary>False if this scenario uses nothing of the kind. The other members are then not asked.</summary>
    bool IsRestricted => true;

    /// <summary>What keeps its state from being matched or split, as words that follow "cannot take".</summary>
    string Feature { get; }

    /// <summary>
    /// What makes it depend on the time of day, so that its run cannot be cut into segments either; null if nothing.
    /// </summary>
    string? Clock { get; }
}
