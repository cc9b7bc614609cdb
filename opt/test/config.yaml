# The tests bring their own throwaway database.
site:
  name: Waxx

mail:
  print: true
