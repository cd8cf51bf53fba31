cat "$1" >> "$(dirname "$0")/seen.txt"
echo unknown
