namespace Nanowatt.Formats.Captures;

/// <summary>
/// Works out from all the cells of a column whether it is written in decimal, hex or binary, and reads them.
/// </summary>
internal sealed class Words
{
    private const int MostBits = 52;

    private bool allBinary = true;
    private bool allHex = true;
    private int cells;
    private int hexCells;
    private bool anyMarked;
    private bool allMarkedBinary = true;
    private int shortest = int.MaxValue;
    private int longest;
    private int? statedBits;

    /// <summary>
    /// 2, 10 or 16. A stray letter does not make a column hex. Decimal columns are left to the table's own rules for
    /// numbers.
    /// </summary>
    public int Radix
    {
        get
        {
            if (longest == 0)
            {
                return 10;
            }

            bool binary = anyMarked ? allMarkedBinary : allBinary && longest > 2;
            if (binary)
            {
                return 2;
            }

            return allHex && hexCells > cells / 50 ? 16 : 10;
        }
    }

    /// <summary>Whether any cell is more than a decimal number.</summary>
    public bool IsCoded => Radix != 10 || anyMarked;

    /// <summary>
    /// The width of the words, where they show it. Hex digits do not: 10 bits and 12 both take three.
    /// </summary>
    public int? Bits
    {
        get
        {
            if (statedBits is <= 32)
            {
                return statedBits;
            }

            return Radix == 2 && shortest == longest && longest <= 32 ? longest : null;
        }
    }

    public static bool IsWord(ReadOnlySpan<char> cell) =>
        IsWord(cell, 16) || (Mark(cell, out var digits, out _) is > 0 and var radix && IsWord(digits, radix));

    /// <summary>Takes note of a cell.</summary>
    public void See(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
        {
            return;
        }

        // A hex word may look like a marked binary one, as 0B10 does.
        allHex &= IsWord(cell, 16) || Mark(cell, out _, out _) == 16;
        int radix = Mark(cell, out var digits, out int? bits);
        bool looksHex = radix == 2 && IsWord(cell, 16);
        statedBits = bits ?? statedBits;
        anyMarked |= radix != 0 && (!looksHex || cell.Length > 4);
        allMarkedBinary &= radix == 2;
        allBinary &= (radix == 0 || looksHex) && IsWord(digits, 2);
        cells++;
        hexCells += radix == 16 || cell.ContainsAnyInRange('a', 'f') || cell.ContainsAnyInRange('A', 'F') ? 1 : 0;
        int count = 0;
        foreach (char digit in digits)
        {
            count += digit is '_' or ' ' ? 0 : 1;
        }

        shortest = Math.Min(shortest, count);
        longest = Math.Max(longest, count);
    }

    /// <summary>A cell's value; NaN if it is empty or has unknown bits, null if it is no word.</summary>
    public double? Read(ReadOnlySpan<char> cell)
    {
        int radix = Mark(cell, out var digits, out _);
        if (radix == 0 || (Radix == 16 && IsWord(cell, 16)))
        {
            radix = Radix;
            digits = cell;
        }

        double value = 0;
        foreach (char digit in digits)
        {
            if (digit is not ('_' or ' '))
            {
                value = (value * radix) + (char.IsAsciiHexDigit(digit) ? Digit(digit) : double.NaN);
            }
        }

        if (cell.IsEmpty)
        {
            return double.NaN;
        }

        return IsWord(digits, radix) && !(value >= Math.ScaleB(1, MostBits)) ? value : null;
    }

    private static int Digit(char digit) => digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;

    private static bool IsWord(ReadOnlySpan<char> digits, int radix)
    {
        foreach (char digit in digits)
        {
            bool allowed = digit switch
            {
                _ when char.IsAsciiHexDigit(digit) => Digit(digit) < radix,
                '_' or ' ' => true,
                'x' or 'X' or 'z' or 'Z' => digits is not ['0', 'x' or 'X', ..],
                _ => false,
            };
            if (!allowed)
            {
                return false;
            }
        }

        return !digits.IsEmpty;
    }

    // The radix that 0x1F, 1Fh, $1F, 0b01 or 8'hFF names; 0 if there is no mark.
    private static int Mark(ReadOnlySpan<char> cell, out ReadOnlySpan<char> digits, out int? bits)
    {
        int tick = cell.IndexOf('\'');
        bits = tick > 0 && int.TryParse(cell[..tick], out int width) && width > 0 ? width : null;
        var (letter, range) = cell switch
        {
            ['0', 'x' or 'X' or 'b' or 'B', _, ..] and not [.., 'h' or 'H'] => (cell[1], 2..),
            ['$', _, ..] => ('h', 1..),
            [_, .., 'h' or 'H'] => ('h', ..^1),
            _ when tick >= 0 && tick < cell.Length - 2 => (cell[tick + 1], (tick + 2)..),
            _ => ('-', ..),
        };
        digits = cell[range];
        return char.ToLowerInvariant(letter) switch
        {
            'x' or 'h' => 16,
            'b' => 2,
            'o' => 8,
            'd' => 10,
            _ => 0,
        };
    }
}
