using System.Runtime.Intrinsics.X86;

namespace Pdes.Randomness;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014) as a counter-based generator: output n of the stream
/// that starts at <c>key</c> is <c>Mix(key + n * Gamma)</c>.
/// </summary>
static class SplitMix
{
    public const ulong Gamma = 0x9e3779b97f4a7c15;
    public const ulong FirstMultiplier = 0xbf58476d1ce4e5b9;
    public const ulong SecondMultiplier = 0x94d049bb133111eb;

    /// <summary>Moves a counter to an unrelated part of the cycle, for draws that need several uniforms.</summary>
    public const ulong SideStep = 0xd1342543de82ef95;

    [MethodImpl(AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * FirstMultiplier;
        z = (z ^ (z >> 27)) * SecondMultiplier;
        return z ^ (z >> 31);
    }

    /// <summary>
    /// The upper half of a product. <see cref="Math.BigMul(ulong, ulong)"/> would pass the lower one through memory.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong High(ulong left, ulong right) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(left, right) : Math.BigMul(left, right, out _);

    /// <summary>Folds one more word into a hash.</summary>
    public static ulong Combine(ulong hash, ulong word) => Mix(Mix(hash + Gamma) + word * SideStep);
}
