using System.Buffers.Binary;
using System.Globalization;

namespace Pdes.Kernel;

/// <summary>Reads and writes numbers of any width by their shape.</summary>
static class Numbers
{
    const int WidestBytes = 16;

    public static bool IsInteger(string type) => IsSigned(type) || type is
        nameof(Byte) or nameof(UInt16) or nameof(UInt32) or nameof(UInt64) or nameof(UInt128);

    public static bool IsSigned(string type) =>
        type is nameof(SByte) or nameof(Int16) or nameof(Int32) or nameof(Int64) or nameof(Int128);

    /// <summary>Whether both are integers, and the second holds every value of the first.</summary>
    public static bool Widens(Shape from, Shape to) =>
        IsInteger(from.Name) && IsInteger(to.Name) && to.Bytes > from.Bytes
        && (IsSigned(to.Name) || !IsSigned(from.Name));

    public static Int128 Read(ReadOnlySpan<byte> bytes, bool isSigned)
    {
        Span<byte> wide = stackalloc byte[WidestBytes];
        wide.Fill(isSigned && (sbyte)bytes[^1] < 0 ? byte.MaxValue : byte.MinValue);
        bytes.CopyTo(wide);
        return BinaryPrimitives.ReadInt128LittleEndian(wide);
    }

    public static void Write(Span<byte> bytes, Int128 value)
    {
        Span<byte> wide = stackalloc byte[WidestBytes];
        BinaryPrimitives.WriteInt128LittleEndian(wide, value);
        wide[..bytes.Length].CopyTo(bytes);
    }

    /// <summary>False if the number does not fit.</summary>
    public static bool TryWrite(Span<byte> bytes, Int128 value, bool isSigned)
    {
        Write(bytes, value);
        return Read(bytes, isSigned) == value && (isSigned || value >= 0);
    }

    /// <summary>The bytes of an attribute's constant in a field of that shape; null if it is no such value.</summary>
    public static byte[]? BytesOf(object constant, Shape shape)
    {
        byte[] bytes = new byte[shape.Bytes];
        if (shape.Kind == ShapeKind.Nullable)
        {
            if (BytesOf(constant, shape["value"].Shape) is not { } value) return null;
            value.CopyTo(bytes, shape["value"].Offset);
            bytes[shape["hasValue"].Offset] = 1;
            return bytes;
        }

        bool isWhole = IsInteger(constant.GetType().Name);
        if (isWhole ? IsInteger(shape.Name) : constant is Enum && constant.GetType() == shape.Type)
        {
            var value = (Int128)Convert.ToDecimal(constant, CultureInfo.InvariantCulture);
            return TryWrite(bytes, value, IsSigned((shape.Item ?? shape).Name)) ? bytes : null;
        }

        bool isNumber = isWhole || constant is float or double;
        return (shape.Name, constant) switch
        {
            (nameof(Boolean), bool flag) => BitConverter.GetBytes(flag),
            (nameof(Char), char letter) => BitConverter.GetBytes(letter),
            (nameof(Double), IConvertible number) when isNumber => BitConverter.GetBytes(number.ToDouble(null)),
            (nameof(Single), IConvertible number) when isNumber => BitConverter.GetBytes(number.ToSingle(null)),
            _ => null,
        };
    }
}
