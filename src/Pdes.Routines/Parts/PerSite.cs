using System.Collections;

namespace Pdes.Routines;

/// <summary>A value of the scenario that each <c>[[site]]</c> table may set for itself.</summary>
public sealed class PerSite<T> : IHoldsObjects
{
    readonly T[] values;

    internal PerSite(T[] values) => this.values = values;

    /// <summary>That of the site at which the routine runs.</summary>
    public T Here => this[Scene.Current.SiteIndex];

    internal IReadOnlyList<T> Distinct => values;

    IEnumerable IHoldsObjects.Objects => values;

    public T this[int site] => values[values.Length == 1 ? 0 : site];

    /// <summary>The same as <see cref="Here"/>.</summary>
    public static implicit operator T(PerSite<T> values) => values.Here;
}
