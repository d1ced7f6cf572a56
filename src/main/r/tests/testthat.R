testthat::test_check("eknockoff")
